using OxyPlot;

namespace Betz.Studies.Charts;

/// <summary>How a series is told from the others.</summary>
internal sealed record Pen(string Colour, bool Dashed = false, double Thickness = 1.6)
{
    // Okabe and Ito's palette, which stays distinct under colour blindness. Wine replaces its yellow, faint on white.
    private static readonly string[] Palette =
        ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#882255"];

    /// <summary>For what really happened, as against what was decoded.</summary>
    public static Pen Truth { get; } = new("#1c2128", Thickness: 1.2);

    public OxyColor Solid => OxyColor.Parse(Colour);

    public OxyColor Faint => OxyColor.FromAColor(60, Solid);

    /// <summary>The pen of the series at this place in a list. When the colours run out, they return dashed.</summary>
    public static Pen At(int index) => new(Palette[index % Palette.Length], index / Palette.Length % 2 == 1);
}
