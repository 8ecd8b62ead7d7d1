using Betz.Decoders;
using Betz.Decoders.Wiener;
using Betz.State;
using CsCheck;

namespace Betz.Tests.Decoders.Wiener;

public class LaggedGramTests
{
    // From no gaps, through a few, to so many that shifting the sums would not pay.
    private static readonly Gen<double> GapShare = Gen.Int[0, 4].Select(i => new[] { 0, 0.02, 0.2, 0.7, 1 }[i]);

    [Fact]
    public void Its_sums_are_those_of_the_design_matrix_whatever_the_gaps_and_stretches() =>
        Gen.Select(Gen.Int[1, 30], Gen.Int[1, 5], Gen.Int[1, 4], Gen.Int[1, 26], GapShare, Gen.Int[1, 130].Array[1, 4])
            .Sample(Check, seed: "0000000000c1", iter: 120, threads: 1);

    [Theory]
    [InlineData(24, 3, 1)]
    [InlineData(48, 2, 2)]
    [InlineData(71, 4, 3)]
    public void Its_sums_hold_over_several_batches_of_bins_and_edges(int channels, int taps, int binsPerTap) =>
        Check(channels, taps, binsPerTap, outputs: 2, gapShare: 0.25, [700, 1, 2, 500]);

    private static void Check(int channels, int taps, int binsPerTap, int outputs, double gapShare, int[] lengths)
    {
        var random = new Random(lengths.Sum());
        Stretch[] stretches =
        [
            .. lengths.Select(bins => new Stretch(
                WholeNumbers(bins * channels),
                WholeNumbers(bins * outputs),
                [.. Enumerable.Range(0, bins).Select(_ => random.NextDouble() >= gapShare)])),
        ];
        var state = new DecoderState();
        var history = new TapHistory(taps * binsPerTap, taps, channels, state);
        var sums = LaggedGram.Of(history, state, new TrainingSet(stretches, []) { Threads = 3 }, outputs);

        double[][] design = [.. stretches.SelectMany(stretch => DesignRows(stretch, taps, binsPerTap))];
        Assert.Equal((channels * taps) + 1 + outputs, sums.Rows);
        for (var i = 0; i < sums.Rows; i++)
        {
            var columns = Enumerable.Range(0, i + 1);
            Assert.Equal(columns.Select(j => design.Sum(row => row[i] * row[j])), columns.Select(j => sums[i, j]));
        }

        // Their sums are exact in any order in double precision, and not in single.
        float[] WholeNumbers(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Next(-50_000, 50_000))];
    }

    private static IEnumerable<double[]> DesignRows(Stretch stretch, int taps, int binsPerTap)
    {
        foreach (var bin in Enumerable.Range(0, stretch.Bins).Where(bin => stretch.Valid[bin]))
        {
            var pooled = new double[taps * stretch.Channels];
            for (var age = 0; age < taps * binsPerTap && age <= bin; age++)
            {
                for (var channel = 0; channel < stretch.Channels; channel++)
                {
                    pooled[(age / binsPerTap * stretch.Channels) + channel] += stretch.Input(bin - age)[channel];
                }
            }

            yield return [.. pooled, 1, .. stretch.Target(bin)];
        }
    }
}
