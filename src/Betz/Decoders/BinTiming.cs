namespace Betz.Decoders;

/// <summary>
/// Turns the options' durations into per-bin constants. Narrow bins say much the same thing many times over, so each gets a
/// matching share of a learning step, and one set of defaults serves every bin width.
/// </summary>
internal sealed class BinTiming(double binSeconds)
{
    /// <summary>The bin width at and above which a bin is one whole learning step.</summary>
    public const double StepSeconds = 0.05;

    /// <summary>In much wider bins every filter would forget at once, so they are treated as if they were this wide.</summary>
    public const double WidestSeconds = 0.1;

    private readonly double seconds = Math.Min(binSeconds, WidestSeconds);

    /// <summary>The share of a learning step that one bin is.</summary>
    public float Pace { get; } = (float)Math.Min(1, binSeconds / StepSeconds);

    /// <summary>The share of a trace with this time constant that is left after so many seconds.</summary>
    public static float DecayOver(double seconds, TimeSpan timeConstant) =>
        timeConstant > TimeSpan.Zero ? (float)Math.Exp(-seconds / timeConstant.TotalSeconds) : 0;

    /// <summary>The whole number of bins nearest to a duration, and at least one.</summary>
    public static int BinsIn(TimeSpan duration, double binSeconds) =>
        (int)Math.Clamp(Math.Round(duration.TotalSeconds / binSeconds), 1, int.MaxValue / 2);

    public float Decay(TimeSpan timeConstant) => DecayOver(seconds, timeConstant);

    /// <summary>The number of bins that make so many learning steps.</summary>
    public int Bins(int steps) => (int)Math.Round(steps / Pace);
}
