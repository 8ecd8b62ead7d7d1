using System.Numerics;

namespace Betz.Numerics;

/// <summary>A narrower number type, whose values are held in floats.</summary>
/// <param name="Bits">The size of a value, with its sign.</param>
/// <param name="Largest">Where values saturate.</param>
/// <param name="FinestStep">The spacing of values near zero.</param>
/// <param name="RelativeStep">Their spacing as a share of the power of two below them; 0 for fixed point.</param>
internal sealed record NumberFormat(int Bits, float Largest, float FinestStep, float RelativeStep)
{
    private const int ExponentBits = 0x7F800000;

    /// <summary>Floats near this many steps are one step apart, so adding it and taking it away rounds to a step.</summary>
    private const float RoundingSteps = 1.5f * (1 << 23);

    public static NumberFormat Single { get; } = new(32, float.MaxValue, 0, 0);

    public static NumberFormat Half { get; } = new(16, 65504, 1f / (1 << 24), 1f / (1 << 10));

    /// <summary>A sign, one integer bit and so many fractional bits.</summary>
    public static NumberFormat Fixed(int fractionBits) =>
        new(2 + fractionBits, 2 - (1f / (1 << fractionBits)), 1f / (1 << fractionBits), 0);

    /// <summary>Rounds padded rows to the nearest value, ties to even.</summary>
    public void Round(Span<float> padded)
    {
        var (largest, finest) = (new Vector<float>(Largest), new Vector<float>(FinestStep));
        foreach (ref var value in padded.Vectors())
        {
            var held = Vector.Min(Vector.Max(value, -largest), largest);
            var power = held & Vector.AsVectorSingle(new Vector<int>(ExponentBits));
            var shift = RoundingSteps * Vector.MaxNative(RelativeStep * power, finest);
            value = held + shift - shift;
        }
    }

    /// <summary>The straight-through derivative: errors pass rounding unchanged, except where the value saturated.</summary>
    public void Gate(ReadOnlySpan<float> rounded, Span<float> errors)
    {
        var values = rounded.Vectors();
        var e = errors.Vectors();
        for (var n = 0; n < e.Length; n++)
        {
            e[n] &= Vector.LessThan<float>(Vector.Abs(values[n]), new Vector<float>(Largest));
        }
    }
}
