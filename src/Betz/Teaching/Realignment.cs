using System.Numerics;
using System.Numerics.Tensors;
using Betz.Decoders;
using Betz.Models;
using Betz.Numerics;

namespace Betz.Teaching;

/// <summary>Gives lessons to a model's aligner and its input scaling, at the pace that suits a session.</summary>
internal sealed class Realignment(Model model)
{
    /// <summary>The span over which lessons are forgotten. Many channels or weak tuning need a longer one.</summary>
    private const double ShortestMemorySeconds = 120, LongestMemorySeconds = 900;

    /// <summary>A person feels a wrong baseline far more than turned axes, so it is followed faster.</summary>
    private const double BaselineSeconds = 15;

    /// <summary>
    /// So many bins for each channel, over the squared strength, keep the tuning's noise to a quarter of its size.
    /// </summary>
    private const double BinsPerChannel = 25;

    /// <summary>A session may be a new day, so at its start all that came before counts as this share of the memory.</summary>
    private const double PriorShare = 0.3;

    private const double MeanSeconds = 150, MeanPriorSeconds = 2;
    private const double TrimSeconds = 15, SmoothingSeconds = 0.5;
    private const double TurnSeconds = 0.5, StrengthMemorySeconds = 600;

    /// <summary>
    /// A cursor that is stuck this long, while the channels have shifted this much, is held there by the shift.
    /// </summary>
    private const double LongStuckSeconds = 2, FreeingSeconds = 5, LargeShift = 0.25;

    private readonly double seconds = Math.Min(model.BinSeconds, BinTiming.WidestSeconds);
    private readonly float[] standardised = new float[model.Channels];

    /// <summary>The channels' plain running mean, less the baseline that was fitted, in standard deviations.</summary>
    private readonly float[] shift = new float[model.Channels];

    private readonly int[] movement = model.Output.MovementAxes(model.Outputs);
    private Vector3 smoothShown, smoothDecoded;

    // Their ratio is the decoder's gain. They start as for a middling one.
    private float agreement = 0.07f, shownSquare = 0.1f;

    private double watchedSeconds, taughtSeconds, secondsSinceTurn;

    /// <summary>For how many seconds of lessons the labels have found too little tuning to follow.</summary>
    public double SecondsUntuned { get; private set; }

    private InputScaler Scaler => model.InputScaler;

    private Aligner Aligner => Scaler.Aligner!;

    /// <summary>
    /// The intent that a bin shows. It rests on a plain running mean, so that wrong labels cannot lock in a wrong baseline.
    /// </summary>
    public Vector3 Watch(RunBin bin, double secondsStuck)
    {
        Scaler.Standardise(bin.Seen, standardised);
        Finite.Limit(standardised, Artefacts.Limit);
        Trim(Aligner.ShownIntent(standardised), bin.Prediction);
        watchedSeconds += seconds;
        var share = (float)(seconds / Math.Min(watchedSeconds + MeanPriorSeconds, MeanSeconds));
        TensorPrimitives.Lerp(shift, standardised, share, shift);
        TensorPrimitives.MultiplyAdd(Aligner.Offset, -share, shift, shift);
        TensorPrimitives.Subtract(standardised, shift, standardised);
        var intent = Aligner.ShownIntent(standardised);

        // No goal can be inferred at a wall, so a baseline that drives the cursor there would never be mended.
        if (secondsStuck > LongStuckSeconds && Aligner.UnexplainedSquare(shift) > LargeShift * LargeShift)
        {
            TensorPrimitives.Multiply(shift, (float)(seconds / FreeingSeconds), standardised);
            MoveBaseline(standardised);
        }

        return intent;
    }

    public void Learn(ReadOnlySpan<float> input, Vector3 intent)
    {
        taughtSeconds += seconds;
        var needed = seconds * BinsPerChannel * model.Channels / Math.Pow(Aligner.FirstStrength, 2);
        var memory = Math.Clamp(needed, ShortestMemorySeconds, LongestMemorySeconds);
        var share = (float)(seconds / Math.Min(taughtSeconds + (PriorShare * memory), memory));
        Scaler.Standardise(input, standardised);
        MoveBaseline(Aligner.Learn(standardised, intent, share, (float)(seconds / BaselineSeconds)));
        secondsSinceTurn += seconds;
        if (secondsSinceTurn >= TurnSeconds)
        {
            var hasTurned = Aligner.Turn(share, (float)(secondsSinceTurn / StrengthMemorySeconds));
            SecondsUntuned = hasTurned ? 0 : SecondsUntuned + secondsSinceTurn;
            secondsSinceTurn = 0;
        }
    }

    public void ToOutputs(Vector3 intent, Span<float> outputs)
    {
        for (var axis = 0; axis < movement.Length; axis++)
        {
            outputs[movement[axis]] = Aligner.TypicalSpeed * intent[axis];
        }
    }

    // A decoder that is not linear has a bias of its own. A person makes up for it with a steady push, which would be taken
    // for the
    // baseline, and so the bias would grow without end. Trimming holds the mean output at zero whenever the mean push is.
    private void Trim(Vector3 shown, ReadOnlySpan<float> prediction)
    {
        var decoded = Vector3.Zero;
        for (var axis = 0; axis < movement.Length; axis++)
        {
            decoded[axis] = prediction[movement[axis]] / Aligner.TypicalSpeed;
        }

        smoothShown = Vector3.Lerp(smoothShown, shown, (float)(seconds / SmoothingSeconds));
        smoothDecoded = Vector3.Lerp(smoothDecoded, decoded, (float)(seconds / SmoothingSeconds));
        var share = (float)(seconds / TrimSeconds);
        agreement = float.Lerp(agreement, Vector3.Dot(smoothDecoded, smoothShown), share);
        shownSquare = float.Lerp(shownSquare, smoothShown.LengthSquared(), share);
        var gain = Math.Clamp(agreement / shownSquare, 0.3f, 1.5f);
        Aligner.Trim(share * (shown - (decoded / gain)));
    }

    private void MoveBaseline(ReadOnlySpan<float> step)
    {
        Scaler.MoveMean(step);
        TensorPrimitives.Subtract(shift, step, shift);
    }
}
