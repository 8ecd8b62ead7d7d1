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
