using System.Numerics.Tensors;
using Betz.Numerics;

namespace Betz.Signals;

/// <summary>Applies an <see cref="OutputStage"/> to one prediction after another.</summary>
internal sealed class OutputShaper(int outputs, double binSeconds)
{
    private readonly double[] smoothed = new double[outputs];
    private readonly ClickDetector clicks = new(binSeconds);

    /// <summary>Whether the last prediction clicked.</summary>
    public bool Clicked { get; private set; }

    /// <summary>The last output; zero before the first.</summary>
    public float[] Latest { get; } = new float[outputs];

    /// <summary>Returns whether the speed limit acted.</summary>
    public bool Shape(ReadOnlySpan<float> prediction, OutputStage stage)
    {
        Clicked = false;

        // A prediction that is not finite would stay in the filter for good.
        if (!Finite.All(prediction))
        {
            prediction.CopyTo(Latest);
            return false;
        }

        var kept = stage.Smoothing > TimeSpan.Zero ? Math.Exp(-binSeconds / stage.Smoothing.TotalSeconds) : 0;
        var squares = 0.0;
        for (var o = 0; o < smoothed.Length; o++)
        {
            var gained = o == stage.Click ? 0 : stage.Gain * prediction[o];
            smoothed[o] = kept > 0 ? double.Lerp(gained, smoothed[o], kept) : gained;
            squares += smoothed[o] * smoothed[o];
        }

        if (stage.ChoosesClass)
        {
            Array.Clear(Latest);
            Latest[TensorPrimitives.IndexOfMax<double>(smoothed)] = 1;
            return false;
        }

        var speed = Math.Sqrt(squares);
        var rests = speed < stage.DeadZone;
        var scale = Math.Min(1, stage.MaxSpeed / speed);
        for (var o = 0; o < smoothed.Length; o++)
        {
            Latest[o] = rests ? 0 : (float)(scale * smoothed[o]);
        }

        if (stage.Click is { } click)
        {
            Clicked = clicks.Clicks(prediction[click], stage);
            Latest[click] = Clicked ? 1 : 0;
        }

        return !rests && scale < 1;
    }

    /// <summary>Writes the latest output. A click is given once, and not again while the output is held between bins.</summary>
    public void Give(Span<float> output, OutputStage stage)
    {
        Latest.CopyTo(output);
        if (stage.Click is { } click)
        {
            Latest[click] = 0;
        }
    }

    public void Restart()
    {
        clicks.Restart();
        Stop();
    }

    /// <summary>Gives zero in place of a prediction, and starts from there afterwards.</summary>
    public void Stop()
    {
        Clicked = false;
        Array.Clear(smoothed);
        Array.Clear(Latest);
    }
}
