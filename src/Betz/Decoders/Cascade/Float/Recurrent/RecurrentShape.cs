using Betz.Decoders.Cascade.Float.Parts;

namespace Betz.Decoders.Cascade.Float.Recurrent;

/// <summary>The sizes and per-bin constants of the recurrent branch, which its integer twin shares.</summary>
internal sealed class RecurrentShape(CascadeSettings options, DecoderContext context, BinTiming timing)
{
    /// <summary>Bounds the window's memory in very narrow bins.</summary>
    private const int MostWindowBins = 400;

    public int Channels { get; } = context.Channels;

    public int Latents { get; } = 2 * options.Recurrent / 3;

    public int Units { get; } = options.Recurrent;

    public int Drives { get; } = GatedNeuron.Drives * options.Recurrent;

    public int Features => Units + Latents + 1;

    /// <summary>The outputs, then speed.</summary>
    public int Goals { get; } = context.Outputs + 1;

    public int WindowBins { get; } =
        Math.Min(timing.Bins(BinTiming.BinsIn(options.Credit, BinTiming.StepSeconds)), MostWindowBins);

    public float Pace { get; } = timing.Pace;

    /// <summary>The latents pass the first of the cascade's filters only. The units keep their own memories.</summary>
    public FilterChain Filter { get; } = new([timing.Decay(options.Filters[0])]);
}
