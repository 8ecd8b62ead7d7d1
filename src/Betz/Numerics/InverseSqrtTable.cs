namespace Betz.Numerics;

/// <summary>1/√x within 0.2 %, from a 256-entry table and a shift, as hardware without a divider would find it.</summary>
internal static class InverseSqrtTable
{
    private const int MantissaBits = 23;
    private const int ExponentBias = 127;

    // 128 steps over [1, 2), then 128 over [2, 4), each taken at its middle.
    private static readonly float[] Entries =
        [.. Enumerable.Range(0, 256).Select(i => 1 / MathF.Sqrt((1 + (((i % 128) + 0.5f) / 128)) * (1 + (i / 128))))];

    /// <summary>The value must be a positive, normal number.</summary>
    public static float Of(float value)
    {
        // value = m · 4ⁿ with m in [1, 4), so the result is 2⁻ⁿ/√m.
        var bits = BitConverter.SingleToInt32Bits(value) - (ExponentBias << MantissaBits);
        var entry = Entries[(bits >> (MantissaBits - 7)) & 255];
        var n = bits >> (MantissaBits + 1);
        return BitConverter.Int32BitsToSingle(BitConverter.SingleToInt32Bits(entry) - (n << MantissaBits));
    }
}
