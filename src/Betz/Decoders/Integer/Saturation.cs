using System.Runtime.CompilerServices;

namespace Betz.Decoders.Integer;

/// <summary>Counts of values that reached the end of their type's range.</summary>
internal sealed class Saturation
{
    public long Inputs { get; set; }

    /// <summary>Membranes, traces and filters.</summary>
    public long Activity { get; private set; }

    public long Outputs { get; set; }

    /// <summary>Saturates a value of <see cref="Activity"/>, and counts it if that cuts it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public short Fit(long value)
    {
        var fitted = Fixed.Saturate16(value);
        Activity += fitted != value ? 1 : 0;
        return fitted;
    }
}
