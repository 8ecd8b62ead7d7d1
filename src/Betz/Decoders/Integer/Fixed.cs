using System.Numerics;

namespace Betz.Decoders.Integer;

/// <summary>
/// The arithmetic of integer models. betz_fixed.h has the same functions, and must agree in every bit. "Qn" is a whole number
/// of 2⁻ⁿ. A <em>factor</em> is a multiplier of 15 bits and a right shift of 0 to 63, packed as 64 × multiplier + shift.
/// </summary>
internal static class Fixed
{
    private const int MultiplierBits = 15, LargestMultiplier = (1 << MultiplierBits) - 1, LargestShift = 63;

    // 2¹⁷/√i for i from 16 to 64.
    private static readonly int[] InverseRoots =
        [.. Enumerable.Range(16, 49).Select(i => (int)Math.Round((1 << 17) / Math.Sqrt(i)))];

    public static int Clamp(long value, int low, int high) => value < low ? low : value > high ? high : (int)value;

    // The ranges are symmetric, so that a saturated value can be negated.
    public static sbyte Saturate8(long value) => (sbyte)Clamp(value, -sbyte.MaxValue, sbyte.MaxValue);

    public static short Saturate16(long value) => (short)Clamp(value, -short.MaxValue, short.MaxValue);

    public static int Saturate32(long value) => Clamp(value, -int.MaxValue, int.MaxValue);

    /// <summary>value ÷ 2^bits for 0 to 63 bits, to the nearest, with halves away from zero. |value| is below 2⁶³.</summary>
    public static long Shift(long value, int bits)
    {
        var sign = value >> 63;
        var size = (long)(((ulong)((value ^ sign) - sign) + ((1UL << bits) >> 1)) >> bits);
        return (size ^ sign) - sign;
    }

    /// <summary>value ÷ 2^bits for 0 to 31 bits, rounded up or down by random bits so that it is right on average.</summary>
    public static long ShiftRandomly(long value, int bits, uint random)
    {
        var size = (long)(((ulong)Math.Abs(value) + (random & ((1u << bits) - 1))) >> bits);
        return value < 0 ? -size : size;
    }

    /// <summary>value × factor, rounded and saturated. |value| is below 2⁴⁸.</summary>
    public static int Scale(long value, int factor) => Saturate32(Shift(value * Multiplier(factor), factor & LargestShift));

    /// <summary>The factor nearest below value ÷ 2^bits, where bits may be negative. It saturates at 32767.</summary>
    public static int Factor(ulong value, int bits)
    {
        var excess = BitLength(value) - MultiplierBits;
        var (multiplier, shift) = ((int)(excess > 0 ? value >> excess : value << -excess), bits - excess);
        return value == 0 || shift > LargestShift ? 0 : shift < 0 ? 64 * LargestMultiplier : (64 * multiplier) + shift;
    }

    /// <summary>The factor first × second ÷ 2^bits, where bits may be negative.</summary>
    public static int Times(int first, int second, int bits = 0) =>
        Factor((ulong)(Multiplier(first) * Multiplier(second)), (first & LargestShift) + (second & LargestShift) + bits);

    /// <summary>
    /// Takes the share <paramref name="loss"/>, a factor up to 1, off a value: a shift, corrected by the factor's multiplier
    /// since time constants are seldom powers of two. Unless the loss is 0 it takes at least 1, so that traces reach zero.
    /// </summary>
    public static int Decay(int value, int loss)
    {
        var lost = Scale(value, loss);
        return Saturate32((long)value - (lost != 0 || loss == 0 ? lost : Math.Sign(value)));
    }

    /// <summary>The factor 2^bits ÷ √value within 0.05 %, by table. A value of 0 counts as 1.</summary>
    public static int InverseSqrt(ulong value, int bits = 0)
    {
        var (mantissa, half) = Normalise(Math.Max(value, 1));
        return Factor((ulong)InverseRoot(mantissa), 22 + half - bits);
    }

    /// <summary>The factor 2^bits ÷ value within 0.1 %, with no division. A value of 0 counts as 1.</summary>
    public static int Inverse(ulong value, int bits = 0)
    {
        var (mantissa, half) = Normalise(Math.Max(value, 1));
        var root = InverseRoot(mantissa);
        return Factor((ulong)(root * root), 44 + (2 * half) - bits);
    }

    /// <summary>√value within 0.05 % and rounding, by the same table. It saturates.</summary>
    public static int Sqrt(ulong value)
    {
        var (mantissa, half) = Normalise(Math.Max(value, 1));
        return value == 0 ? 0 : Saturate32(Shift(((long)mantissa * InverseRoot(mantissa)) << 8, 30 - half));
    }

    /// <summary>The next 32 random bits: a counter through the finaliser of MurmurHash3. Any state is a valid seed.</summary>
    public static uint Random(ref uint state)
    {
        var bits = state += 0x9E3779B9;
        bits = (bits ^ (bits >> 16)) * 0x85EBCA6B;
        bits = (bits ^ (bits >> 13)) * 0xC2B2AE35;
        return bits ^ (bits >> 16);
    }

    public static int BitLength(ulong value) => 64 - BitOperations.LeadingZeroCount(value);

    /// <summary>For conversion only: the factor nearest to a real number that is not negative.</summary>
    public static int FactorOf(double value)
    {
        var bits = value > 0 ? MultiplierBits - 1 - Math.ILogB(value) : 0;
        return value > 0 ? Factor((ulong)Math.Round(Math.ScaleB(value, bits)), bits) : 0;
    }

    /// <summary>For conversion only: a real number in Q<paramref name="bits"/>, saturated at 2⁶².</summary>
    public static long Round(double value, int bits = 0) =>
        (long)Math.Clamp(Math.Round(Math.ScaleB(value, bits), MidpointRounding.AwayFromZero), -(1L << 62), 1L << 62);

    private static int Multiplier(int factor) => (factor >> 6) & LargestMultiplier;

    // value ≈ mantissa × 4^half, with the mantissa from 2¹⁴ up to 2¹⁶.
    private static (int Mantissa, int Half) Normalise(ulong value)
    {
        var half = ((BitLength(value) + 1) / 2) - 8;
        return ((int)(half > 0 ? value >> (2 * half) : value << (-2 * half)), half);
    }

    // 2²²/√mantissa, on the line between two entries.
    private static int InverseRoot(int mantissa)
    {
        var (entry, along) = ((mantissa >> 10) - 16, mantissa & 1023);
        return InverseRoots[entry] - ((((InverseRoots[entry] - InverseRoots[entry + 1]) * along) + 512) >> 10);
    }
}
