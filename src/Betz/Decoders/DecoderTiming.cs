using System.Globalization;

namespace Betz.Decoders;

/// <summary>When a decoder that looks ahead gives its answers.</summary>
/// <param name="ReceptiveField">The bins of input behind one new result.</param>
/// <param name="LatencyBins">A prediction is for the bin this many before the newest input.</param>
/// <param name="Stride">The bins from one new result to the next.</param>
/// <param name="BinSeconds">The width of a bin.</param>
internal sealed record DecoderTiming(int ReceptiveField, int LatencyBins, int Stride, double BinSeconds)
{
    public double LatencyMilliseconds => Math.Round(1000 * LatencyBins * BinSeconds, 3);

    public double RateHertz => Math.Round(1 / (Stride * BinSeconds), 4);

    /// <summary>The bounds of Krausse et al. (2025).</summary>
    public bool IsRealTime => LatencyMilliseconds <= 100 && RateHertz >= 10;

    public string Description => string.Create(
        CultureInfo.InvariantCulture,
        $"At bins of {1000 * BinSeconds:0.###} ms: receptive field {ReceptiveField} steps, " +
        $"latency {LatencyMilliseconds:0.#} ms, output rate {RateHertz:0.##} Hz; " +
        $"{(IsRealTime ? "real-time" : "not real-time")} (at most 100 ms, at least 10 Hz).");
}
