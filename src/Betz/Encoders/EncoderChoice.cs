using System.Globalization;
using Betz.State;

namespace Betz.Encoders;

/// <summary>An encoder as users name it: <c>population</c>, or with its resolution, <c>population:12</c>.</summary>
internal sealed record EncoderChoice(string Name, int Size)
{
    /// <summary>The setting that holds it, which every decoder takes.</summary>
    public const string Key = "encode";

    private const int LargestSize = 256;

    private static readonly EncoderChoice[] Usual = [new("population", 24), new("rate", 4), new("delta", 32)];

    /// <summary>Null for <c>none</c>.</summary>
    public static EncoderChoice? Parse(string text)
    {
        var parts = text.ToLowerInvariant().Split(':', 2, StringSplitOptions.TrimEntries);
        if (parts is ["none"])
        {
            return null;
        }

        var usual = Array.Find(Usual, choice => choice.Name == parts[0]) ?? throw new InvalidInputException(
            $"There is no encoder '{text}'. Choose one of: {string.Join(", ", Usual.Select(choice => choice.Name))}, none.");
        if (parts.Length == 1)
        {
            return usual;
        }

        return int.TryParse(parts[1], CultureInfo.InvariantCulture, out var size) && size is >= 2 and <= LargestSize
            ? usual with { Size = size }
            : throw new InvalidInputException(
                $"The encoder '{text}' needs a whole number from 2 to {LargestSize} after the colon, such as {usual}.");
    }

    public SignalEncoder Create(DecoderState state, int signals) => Name switch
    {
        "rate" => new RateEncoder(state, signals, Size),
        "delta" => new DeltaEncoder(state, signals, Size),
        _ => new PopulationEncoder(state, signals, Size),
    };

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Name}:{Size}");
}
