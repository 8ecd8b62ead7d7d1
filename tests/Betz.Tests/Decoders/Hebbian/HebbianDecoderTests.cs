using Betz.Decoders;
using Betz.Decoders.Hebbian;
using Betz.Numerics;
using Betz.State;
using static Betz.Tests.Decoders.Hebbian.HebbianRig;

namespace Betz.Tests.Decoders.Hebbian;

public class HebbianDecoderTests
{
    private const int Channels = 24;

    private static readonly HebbianOptions Small = new() { Hidden = [32, 16] };

    [Theory]
    [InlineData(256, 128)]
    [InlineData(1024, 512)]
    public void All_state_is_at_most_twice_the_weights(int first, int second)
    {
        var state = Build(new HebbianOptions { Hidden = [first, second] }, channels: 96).State;
        Assert.InRange(state.TotalBytes, 1, 2 * state.BytesOf(StateRole.Weights));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_long_run_allocates_nothing_and_still_decodes(bool table)
    {
        var decoder = Build(Small with { RmsTable = table }, Channels);
        var bins = Population(Channels, 5000).ToArray();
        var output = new float[2];
        Train(decoder, bins);

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var step = 0; step < 50_000; step++)
        {
            decoder.Predict(bins[step % bins.Length].Counts, output);
            decoder.Learn(bins[step % bins.Length].Target);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(decoder.State.IsSound());
        Assert.InRange(FrozenScore(decoder, Channels), 0.7, 1);
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void Silence_and_bursts_leave_every_neuron_within_the_cap(bool windowed, bool normalised)
    {
        var options = Small with
        {
            Form = windowed ? HebbianForm.Windowed : HebbianForm.PerSynapse,
            Rms = normalised ? RmsScope.Full : RmsScope.None,
            FastRate = 0.01,
        };
        var (decoder, rng) = (Build(options, Channels), new Rng(1));
        float[] Noise(int length, float size) => [.. Enumerable.Range(0, length).Select(_ => size * rng.Uniform(-1, 1))];
        foreach (var (size, bins) in new[] { (0, 3000), (float.MaxValue, 120), (1e-40f, 100), (50, 130) })
        {
            Train(decoder, Enumerable.Range(0, bins).Select(_ => (Noise(Channels, size), Noise(2, size))));
            Assert.True(decoder.State.IsSound());
        }

        Assert.All(WeightsOf(decoder).SelectMany(m => m), row => Assert.InRange(Math.Sqrt(row.Sum(w => w * w)), 0, 6.01));
    }

    [Fact]
    public void A_batch_of_copies_of_one_sequence_learns_what_the_sequence_does_alone()
    {
        // Without running scales, which would see each copy.
        var options = Small with { Rms = RmsScope.None, FastRate = 0.01, Window = 4 };
        var (online, batched) = (Build(options, Channels), Build(options with { Mode = HebbianMode.Batched }, Channels));
        var sequence = StretchOf(10);
        Train(online, Population(Channels, 10));
        Assert.Equal([1], ((IOfflineLearner)batched).Fit(new TrainingSet([sequence, sequence, sequence], []), passes: 1));
        AssertClose(WeightsOf(online), WeightsOf(batched));
    }

    [Theory]
    [InlineData(true, 0.7, 1)]
    [InlineData(false, -1, 0.2)]
    public void Batched_mode_learns_from_valid_bins_only(bool valid, double least, double most)
    {
        var decoder = Build(HebbianPresets.IndyBatched with { Hidden = Small.Hidden }, Channels);
        Assert.Equal(5, ((IOfflineLearner)decoder).Fit(new TrainingSet([StretchOf(3003, valid)], []), passes: 5).Last());
        Assert.InRange(FrozenScore(decoder, Channels), least, most);
    }

    [Fact]
    public void One_hidden_layer_is_refused_with_the_remedy() =>
        Assert.Contains("hidden=256,128", Assert.Throws<InvalidInputException>((Small with { Hidden = [8] }).Validate).Message);

    private static Stretch StretchOf(int bins, bool valid = true) => new(
        [.. Population(Channels, bins).SelectMany(bin => bin.Counts)],
        [.. Population(Channels, bins).SelectMany(bin => bin.Target)],
        [.. Enumerable.Repeat(valid, bins)]);
}
