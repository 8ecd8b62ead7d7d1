using Betz.Numerics;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Studies.Experiments.Drift;

/// <summary>Finds a target that is a weighted sum of its own bin's inputs, as a total is of its parts.</summary>
internal static class Giveaway
{
    private const double Ridge = 1e-5, MostUnexplained = 1e-4;

    /// <summary>With fewer bins to a channel, a close fit proves little.</summary>
    private const int BinsPerChannel = 10;

    public static string? TargetIn(Recording recording)
    {
        var (train, width) = (recording.Split.Train, recording.Channels + 1);
        int[] bins = [.. Enumerable.Range(train.Start, train.Length).Where(recording.IsValid)];
        if (bins.Length < BinsPerChannel * width)
        {
            return null;
        }

        var inputs = Calibration.Measure([recording], recording.Channels, (source, bin) => source.Input(bin));
        var targets = Calibration.Measure([recording], recording.Outputs, (source, bin) => source.Target(bin));
        var (gram, weights) = (new GramMatrix(width + recording.Outputs), new Matrix(width, recording.Outputs));
        foreach (var bin in bins)
        {
            gram.Add([.. Standardised(recording.Input(bin), inputs), 1], Standardised(recording.Target(bin), targets));
        }

        var regression = new RidgeRegression(gram, width);
        regression.Solve(Ridge * regression.FeatureScale, weights);
        var unexplained = new double[recording.Outputs];
        foreach (var bin in bins)
        {
            var fitted = new float[weights.Stride];
            Kernels.AddRows(weights, [.. Standardised(recording.Input(bin), inputs), 1], fitted);
            foreach (var (output, target) in Standardised(recording.Target(bin), targets).Index())
            {
                unexplained[output] += Math.Pow(target - fitted[output], 2) / bins.Length;
            }
        }

        return recording.TargetNames.Where((_, t) => targets[t].Spread > 0 && unexplained[t] < MostUnexplained).FirstOrDefault();
    }

    private static float[] Standardised(ReadOnlySpan<float> values, Moments[] moments) =>
        [.. values.ToArray().Zip(moments, (value, of) => of.Spread > 0 ? (float)((value - of.Mean) / of.Spread) : 0)];
}
