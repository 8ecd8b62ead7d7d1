using Betz.Models;
using Betz.Numerics;

namespace Betz.Streaming;

/// <summary>
/// Keeps an untrained model's scaling fitted to all that a stream has shown so far, and to nothing that is to come.
/// </summary>
internal sealed class RunningCalibration(Model model)
{
    /// <summary>
    /// Once a spread rests on this many values, a wild one is cut down, so that it cannot flatten the scale for good.
    /// </summary>
    private const int Settled = 100, MostSpreads = 30;

    private readonly Moments[] inputs = new Moments[model.Channels];
    private readonly Moments[] spikes = new Moments[model.Encoder?.Spikes.Length ?? 0];
    private readonly Moments[] targets = new Moments[model.Outputs];

    public void BeforePrediction(ReadOnlySpan<float> input)
    {
        if (!Add(inputs, input))
        {
            return;
        }

        if (model.Encoder is { } encoder)
        {
            encoder.Fit(inputs);
        }
        else
        {
            model.InputScaler.Fit(inputs);
        }
    }

    public void AfterPrediction(ReadOnlySpan<float> target)
    {
        if (model.Encoder is { } encoder && Add(spikes, encoder.Spikes))
        {
            model.InputScaler.Fit(spikes);
        }

        if (Add(targets, target))
        {
            model.TargetScaler.Fit(targets);
        }
    }

    private static bool Add(Moments[] moments, ReadOnlySpan<float> values)
    {
        if (values.Length != moments.Length || !Finite.All(values))
        {
            return false;
        }

        for (var i = 0; i < values.Length; i++)
        {
            ref var seen = ref moments[i];
            var reach = seen.Count >= Settled && seen.Scatter > 0 ? MostSpreads * seen.Spread : double.PositiveInfinity;
            seen.Add(Math.Clamp(values[i], seen.Mean - reach, seen.Mean + reach));
        }

        return true;
    }
}
