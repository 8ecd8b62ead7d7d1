namespace Betz.Health;

/// <summary>A gauge's value, and the layer or buffer that it was measured on.</summary>
internal readonly record struct Reading(double Value, int Place = 0)
{
    public static Reading Unknown => new(double.NaN);
}
