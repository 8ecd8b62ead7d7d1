using Betz.Decoders;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;

namespace Betz.Training;

/// <summary>Measures what the channels share in the training parts, which is what tracking the inputs later returns to.</summary>
internal static class StructureFit
{
    /// <summary>With fewer, the channels that stay as they were could not tell one factor from another.</summary>
    private const int ChannelsPerFactor = 6, FewestFactors = 4;

    /// <summary>Wider bins are those of sensors and ledgers, whose joint structure is the signal.</summary>
    private const double WidestBinSeconds = 0.5;

    private const int FewestSamples = 1000, MostSamples = 12_000, SamplesPerFit = 200, Passes = 4;

    /// <summary>Gives the model a stabiliser if its inputs suit one, and leaves it with the last day's scaling.</summary>
    public static void Apply(Model model, IReadOnlyList<CalibratedRecording> days)
    {
        var factors = Math.Min(model.Channels / ChannelsPerFactor, Stabiliser.MostFactors);
        var steps = days.Sum(day => WholeBins(day.Recording).Count()) / new BinTiming(model.BinSeconds).Bins(1);
        if (factors < FewestFactors || steps < FewestSamples || model.BinSeconds > WidestBinSeconds
            || model.Encoder is not null || model.Spec.Options.InputScaling == InputScaling.None)
        {
            return;
        }

        var stabiliser = new Stabiliser(model.Channels, factors, model.BinSeconds);
        var stride = new BinTiming(model.BinSeconds).Bins(1) * (1 + (steps / MostSamples));
        Fit(stabiliser.Today, [.. days.SelectMany(day => Samples(model, stabiliser, day, stride))], new Rng(model.Spec.Seed));
        stabiliser.Start();
        model.InputScaler.Stabiliser = stabiliser.State.IsSound() ? stabiliser : null;
    }

    private static IEnumerable<int> WholeBins(Recording recording) =>
        Enumerable.Range(recording.Split.Train.Start, recording.Split.Train.Length)
            .Where(bin => Finite.All(recording.Input(bin)));

    private static List<float[]> Samples(Model model, Stabiliser stabiliser, CalibratedRecording day, int stride)
    {
        var recording = day.Enter(model);
        var standardised = new float[model.Channels];
        var samples = new List<float[]>();
        foreach (var (index, bin) in WholeBins(recording).Index())
        {
            model.InputScaler.Standardise(recording.Input(bin), standardised);
            var smoothed = stabiliser.Smooth(standardised);
            if (index % stride == 0)
            {
                samples.Add(smoothed.ToArray());
            }
        }

        return samples;
    }

    // The sums forget quickly at first, to get away from the random start, and at last span all the samples.
    private static void Fit(FactorModel factors, float[][] samples, Rng rng)
    {
        var start = new Matrix(factors.Loadings.Rows, factors.Loadings.Columns);
        rng.FillUniform(start, 0.2);
        factors.Suppose(start, SamplesPerFit);
        for (var seen = 0; seen <= Passes * samples.Length; seen++)
        {
            if (seen % SamplesPerFit == 0)
            {
                factors.FitLoadings();
                factors.FitUnmixing();
                var progress = (float)seen / (Passes * samples.Length);
                factors.Forget(SamplesPerFit + (samples.Length * MathF.Pow(progress, 4)));
            }

            if (seen % samples.Length == 0)
            {
                rng.Shuffle<float[]>(samples);
            }

            factors.Observe(samples[seen % samples.Length]);
        }
    }
}
