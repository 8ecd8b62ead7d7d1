using Betz.Models;

namespace Betz.Live.Loop;

/// <summary>What any thread may know of the model, which itself belongs to the loop.</summary>
internal sealed record LiveShape(
    string Decoder, int Channels, IReadOnlyList<string> OutputNames, double BinSeconds, int LatencyBins, int Extras)
{
    public int Outputs => OutputNames.Count;

    public static LiveShape Of(Model model, LiveOptions options) => new(
        model.DecoderName, model.Channels, model.OutputNames, model.BinSeconds, model.LatencyBins,
        options.ExtraFields.Sum(field => field.Length));

    public int BinsIn(double seconds, int atLeast) => (int)Math.Clamp(seconds / BinSeconds, atLeast, int.MaxValue);
}
