namespace Betz.Decoders.Hebbian;

/// <summary>Two exponential traces of the same signal, and how they are combined (Nallani and Shah, eq. 2 to 4).</summary>
internal readonly record struct DualTrace(float FastDecay, float SlowDecay, float Mix)
{
    /// <summary>Holds the present step and nothing older.</summary>
    public static DualTrace Instant => new(0, 0, 1);

    public static DualTrace Of(HebbianOptions options, DecoderContext context)
    {
        var (fast, slow) = (context.Decay(options.FastTau), context.Decay(options.SlowTau));
        var mediumTau = TimeSpan.FromSeconds(Math.Sqrt(options.FastTau.TotalSeconds * options.SlowTau.TotalSeconds));
        return options.Traces switch
        {
            TraceTimescale.Fast => new(fast, 0, 1),
            TraceTimescale.Slow => new(slow, 0, 1),
            TraceTimescale.Medium => new(context.Decay(mediumTau), 0, 1),
            _ => new(fast, slow, (float)options.Mix),
        };
    }

    /// <summary>What is left in the combined trace of a unit added some steps ago.</summary>
    public double After(int steps) => (Mix * Math.Pow(FastDecay, steps)) + ((1.0 - Mix) * Math.Pow(SlowDecay, steps));
}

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
