namespace Betz.Decoders.LocalLearning;

/// <summary>The constants that let one set of options serve every bin width. Sizes are stated for bins of 50 ms.</summary>
internal sealed class LocalTiming(DecoderContext context)
{
    private const double StepSeconds = 0.05;

    /// <summary>A bin leaves less than this of a trace: then it leaves nothing, and the trace need not be kept.</summary>
    private const float Negligible = 1e-6f;

    /// <summary>The share of a learning step that one bin is.</summary>
    public float Pace { get; } = (float)Math.Min(1, context.BinSeconds / StepSeconds);

    /// <summary>A spike is a pulse of fixed area, so it is taller in a narrower bin.</summary>
    public float SpikeHeight => 1 / Pace;

    /// <summary>Standardised counts carry signal in proportion to the root of the bin width, and raw counts to the width.</summary>
    public float InputGain(InputScaling scaling) => scaling == InputScaling.Raw ? SpikeHeight : MathF.Sqrt(SpikeHeight);

    public float Decay(TimeSpan timeConstant) => context.Decay(timeConstant) is >= Negligible and var decay ? decay : 0;

    /// <summary>The number of bins that make so many learning steps.</summary>
    public int Bins(int steps) => (int)Math.Min(Math.Round(steps / Pace), int.MaxValue / 2);
}
