using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Betz.Numerics;

/// <summary>The entries of a vector that are not zero, in the caller's arrays, each as long as the longest vector.</summary>
internal sealed class SparseVector(int[] indices, float[] values)
{
    /// <summary>For each mask of eight lanes, the numbers of those that are set, a byte each.</summary>
    private static readonly ulong[] PackingOrders =
    [
        .. Enumerable.Range(0, 256).Select(mask => Enumerable.Range(0, 8).Reverse()
            .Where(lane => ((mask >> lane) & 1) != 0)
            .Aggregate(0UL, (order, lane) => (order << 8) | (uint)lane)),
    ];

    private int count;

    /// <summary>The length of the whole vector, zeros included.</summary>
    public int Length { get; private set; }

    public ReadOnlySpan<int> Indices => indices.AsSpan(0, count);

    public ReadOnlySpan<float> Values => values.AsSpan(0, count);

    /// <summary>Becomes a copy of a dense vector. It does not branch on the values, since spikes are unpredictable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(ReadOnlySpan<float> dense)
    {
        Span<int> places = indices;
        Span<float> kept = values;
        int found = 0, at = 0;
        if (Avx512F.IsSupported)
        {
            for (; at + Vector512<float>.Count <= dense.Length; at += Vector512<float>.Count)
            {
                var block = Vector512.Create(dense[at..]);
                var mask = ~Vector512.Equals(block, Vector512<float>.Zero);
                var positions = Vector512<int>.Indices + Vector512.Create(at);
                Avx512F.Compress(block, mask, block).CopyTo(kept[found..]);
                Avx512F.Compress(positions, mask.AsInt32(), positions).CopyTo(places[found..]);
                found += BitOperations.PopCount(mask.ExtractMostSignificantBits());
            }
        }
        else if (Avx2.IsSupported)
        {
            var orders = PackingOrders;
            for (; at + Vector256<float>.Count <= dense.Length; at += Vector256<float>.Count)
            {
                var block = Vector256.Create(dense[at..]);
                var mask = (byte)~Vector256.Equals(block, Vector256<float>.Zero).ExtractMostSignificantBits();
                var order = Avx2.ConvertToVector256Int32(Vector128.CreateScalarUnsafe(orders[mask]).AsByte());
                Avx2.PermuteVar8x32(block, order).CopyTo(kept[found..]);
                (order + Vector256.Create(at)).CopyTo(places[found..]);
                found += BitOperations.PopCount(mask);
            }
        }

        for (; at < dense.Length; at++)
        {
            (places[found], kept[found]) = (at, dense[at]);
            found += BitConverter.SingleToInt32Bits(dense[at]) << 1 != 0 ? 1 : 0;
        }

        (count, Length) = (found, dense.Length);
    }

    /// <summary>Lengthens the vector by one entry, such as the constant input of a bias.</summary>
    public void Append(float value)
    {
        (indices[count], values[count]) = (Length, value);
        count++;
        Length++;
    }

    /// <summary>Cuts the vector to a length, such as to drop padding that was gathered for speed.</summary>
    public void Shorten(int length)
    {
        Length = Math.Min(Length, length);
        while (count > 0 && indices[count - 1] >= length)
        {
            count--;
        }
    }
}
