namespace Betz.Decoders.Hebbian;

/// <summary>The per-step constants of the rule at a synapse, with the ablations applied.</summary>
internal sealed record Plasticity(DualTrace Trace, float FastRate, float SlowRate, float Momentum, int Window, float Cap)
{
    public static Plasticity Of(HebbianOptions options, DecoderContext context) => new(
        options.Factorised ? DualTrace.Instant : DualTrace.Of(options, context),
        options.Updates is UpdateTimescale.Dual or UpdateTimescale.Fast ? (float)options.FastRate : 0,
        options.Updates is UpdateTimescale.Dual or UpdateTimescale.Slow ? (float)options.SlowRate : 0,
        (float)options.Momentum,
        options.Window,
        (float)options.Cap);

    /// <summary>The factor on G in a consolidation: the slow rate over G's root mean square.</summary>
    public float ConsolidationGain(double sumOfSquares, int synapses) =>
        (float)(SlowRate / (Math.Sqrt(Math.Max(sumOfSquares, 0) / synapses) + 1e-8));

    /// <summary>The greatest power of two, up to 1, that brings a norm within the cap.</summary>
    public float CapScale(float norm)
    {
        var scale = 1f;
        while (norm * scale > Cap)
        {
            scale /= 2;
        }

        return scale;
    }
}
