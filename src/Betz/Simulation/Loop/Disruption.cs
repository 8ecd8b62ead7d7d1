using System.Globalization;
using Betz.Settings;

namespace Betz.Simulation.Loop;

internal enum DisruptionKind
{
    None,

    /// <summary>New preferred directions.</summary>
    Remap,

    /// <summary>Silence.</summary>
    Dropout,

    /// <summary>A narrower range of rates.</summary>
    Drift,
}

/// <summary>What befalls a share of the neurons: at once, or with the time constant <paramref name="Seconds"/>.</summary>
internal sealed record Disruption(DisruptionKind Kind, double Share, double Seconds = 0)
{
    /// <summary>Reads <c>remap:0.9</c>, <c>dropout:30/46</c>, <c>drift:90%:30s</c> or <c>none</c>.</summary>
    public static Disruption Parse(string text)
    {
        var parts = text.ToLowerInvariant().Split(':', StringSplitOptions.TrimEntries);
        if (parts is ["none"])
        {
            return new(DisruptionKind.None, 0);
        }

        var kind = Array.Find(Enum.GetValues<DisruptionKind>(), kind => Word(kind) == parts[0]);
        return kind != DisruptionKind.None && parts.Length is 2 or 3 && ParseShare(parts[1]) is >= 0 and <= 1 and var share
            && (parts.Length == 3 ? Duration.Parse(parts[2], "The time constant").TotalSeconds : 0) is >= 0 and var seconds
            ? new(kind, share, seconds)
            : throw new InvalidInputException(
                $"'{text}' is no disruption. Give remap, dropout or drift and the share of neurons hit, from 0 to 1, such as " +
                "remap:0.9 or dropout:30/46. Add a time constant for a gradual one, such as drift:0.9:30s; or give none.");
    }

    public int NeuronsHit(int neurons) => (int)Math.Round(Share * neurons, MidpointRounding.AwayFromZero);

    public string Describe(int neurons) => Kind == DisruptionKind.None
        ? "no disruption"
        : $"{Word(Kind)} of {NeuronsHit(neurons)} of {neurons} neurons" +
            (Seconds > 0 ? $" with a time constant of {Duration.Format(Seconds)}" : "");

    public static string Word(DisruptionKind kind) => kind.ToString().ToLowerInvariant();

    /// <summary>Reads <c>0.9</c>, <c>90%</c> or <c>30/46</c>; anything else is NaN.</summary>
    public static double ParseShare(string text) => text.Split('/') switch
    {
        [var hit, var all] => Number(hit) / Number(all),
        [[.. var percent, '%']] => Number(percent) / 100,
        _ => Number(text),
    };

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
}
