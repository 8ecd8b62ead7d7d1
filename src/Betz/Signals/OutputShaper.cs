using Betz.Numerics;

namespace Betz.Signals;

/// <summary>Applies an <see cref="OutputStage"/> to one prediction after another.</summary>
internal sealed class OutputShaper(int outputs, double binSeconds)
{
    private readonly double[] smoothed = new double[outputs];

    /// <summary>The last output; zero before the first.</summary>
    public float[] Latest { get; } = new float[outputs];

    /// <summary>Returns whether the speed limit acted.</summary>
    public bool Shape(ReadOnlySpan<float> prediction, OutputStage stage)
    {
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
            var gained = stage.Gain * prediction[o];
            smoothed[o] = kept > 0 ? double.Lerp(gained, smoothed[o], kept) : gained;
            squares += smoothed[o] * smoothed[o];
        }

        var speed = Math.Sqrt(squares);
        var rests = speed < stage.DeadZone;
        var scale = Math.Min(1, stage.MaxSpeed / speed);
        for (var o = 0; o < smoothed.Length; o++)
        {
            Latest[o] = rests ? 0 : (float)(scale * smoothed[o]);
        }

        return !rests && scale < 1;
    }

    public void Restart()
    {
        Array.Clear(smoothed);
        Array.Clear(Latest);
    }
}
