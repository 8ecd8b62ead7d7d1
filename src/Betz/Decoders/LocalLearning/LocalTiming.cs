namespace Betz.Decoders.LocalLearning;

/// <summary>
/// <see cref="BinTiming"/> for the local learners, whose decays follow the true width of even a wide bin. Sizes are stated
/// for bins of one learning step.
/// </summary>
internal sealed class LocalTiming(DecoderContext context)
{
    /// <summary>A bin leaves less than this of a trace: then it leaves nothing, and the trace need not be kept.</summary>
    private const float Negligible = 1e-6f;

    private readonly BinTiming timing = new(context.BinSeconds);

    public float Pace => timing.Pace;

    /// <summary>A spike is a pulse of fixed area, so it is taller in a narrower bin.</summary>
    public float SpikeHeight => 1 / Pace;

    /// <summary>The signal in standardised counts grows as the root of the bin width, and in raw counts as the width.</summary>
    public float InputGain(InputScaling scaling) => scaling == InputScaling.Raw ? SpikeHeight : MathF.Sqrt(SpikeHeight);

    public float Decay(TimeSpan timeConstant) => context.Decay(timeConstant) is >= Negligible and var decay ? decay : 0;

    public int Bins(int steps) => timing.Bins(steps);
}
