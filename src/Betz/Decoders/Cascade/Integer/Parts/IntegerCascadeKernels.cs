using System.Numerics;
using System.Numerics.Tensors;
using Betz.Decoders.Integer;
using Betz.Numerics;

namespace Betz.Decoders.Cascade.Integer.Parts;

/// <summary>
/// Products with the cascade's 8-bit and 16-bit weights, one row per input. They are exact at every vector width.
/// <see cref="IntegerSynapses"/> would not do: there the byte that predicts is the top of the weight that learns, while here
/// the learner runs on all its 16 bits and the predictor on their average.
/// </summary>
internal static class IntegerCascadeKernels
{
    /// <summary>The bits that <see cref="AddOuter"/> drops from each product.</summary>
    public const int ProductBits = 15;

    /// <summary>Rates are stored over 2⁴⁰, to fit a factor.</summary>
    public const int RateBits = 40;

    // 0.05 in Q16.
    private const int InputFloor = 3277;

    private const uint DitherStride = 0x9E3779B9;

    /// <summary>sums = Σ input × row, with as many columns as there are sums.</summary>
    public static void SumRows<T>(ReadOnlySpan<T> weights, ReadOnlySpan<short> input, Span<long> sums)
        where T : IBinaryInteger<T>
    {
        sums.Clear();
        var (lanes, terms) = (Vector<long>.Count, 0L);
        Span<short> block = stackalloc short[256];
        for (var i = 0; i < input.Length; i++)
        {
            for (var start = 0; input[i] != 0 && start < sums.Length; start += block.Length)
            {
                var row = block[..Math.Min(block.Length, sums.Length - start)];
                TensorPrimitives.ConvertTruncating(weights.Slice((i * sums.Length) + start, row.Length), row);
                var j = 0;
                for (; j <= row.Length - (4 * lanes); j += 4 * lanes)
                {
                    Vector.Widen(new Vector<short>(row[j..]), out var low, out var high);
                    Accumulate(low * input[i], sums[(start + j)..]);
                    Accumulate(high * input[i], sums[(start + j + (2 * lanes))..]);
                }

                for (; j < row.Length; j++)
                {
                    sums[start + j] += row[j] * input[i];
                }

                terms += row.Length;
            }
        }

        Work.Add(macs: terms, acs: 0, accesses: terms);
    }

    public static long Dot(ReadOnlySpan<short> first, ReadOnlySpan<short> second)
    {
        var (sums, j) = (Vector<long>.Zero, 0);
        for (; j <= first.Length - Vector<short>.Count; j += Vector<short>.Count)
        {
            Vector.Widen(new Vector<short>(first[j..]), out var a, out var b);
            Vector.Widen(new Vector<short>(second[j..]), out var c, out var d);

            // Saturated values stop at ±32767, so two products fit.
            Vector.Widen((a * c) + (b * d), out var low, out var high);
            sums += low + high;
        }

        var sum = Vector.Sum(sums);
        for (; j < first.Length; j++)
        {
            sum += first[j] * second[j];
        }

        return sum;
    }

    /// <summary>
    /// weights += input × step × errors ÷ 2¹⁵, rounded at random so that no update is too small to count. One draw serves a
    /// row: it is moved on by the golden ratio from column to column.
    /// </summary>
    public static void AddOuter(
        Span<short> weights, ReadOnlySpan<short> input, int step, ReadOnlySpan<short> errors, ref uint random)
    {
        var (lanes, terms) = (Vector<uint>.Count, 0L);
        for (var i = 0; i < input.Length; i++)
        {
            if (input[i] == 0)
            {
                continue;
            }

            var dither = Fixed.Random(ref random);
            int size = Fixed.Saturate16(Fixed.ShiftRandomly(Fixed.Scale(input[i] * 256, step), 8, dither));
            var row = weights.Slice(i * errors.Length, errors.Length);
            var j = 0;
            for (; j <= row.Length - (2 * lanes); j += 2 * lanes)
            {
                Vector.Widen(new Vector<short>(row[j..]), out var low, out var high);
                Vector.Widen(new Vector<short>(errors[j..]), out var lowErrors, out var highErrors);
                Vector.Narrow(
                    Nudge(low, lowErrors * size, dither + ((uint)j * DitherStride)),
                    Nudge(high, highErrors * size, dither + ((uint)(j + lanes) * DitherStride))).CopyTo(row[j..]);
            }

            for (; j < row.Length; j++)
            {
                var rounding = (int)((dither + ((uint)j * DitherStride)) >> (32 - ProductBits));
                row[j] = Fixed.Saturate16(row[j] + (((errors[j] * size) + rounding) >> ProductBits));
            }

            terms += row.Length;
        }

        Work.Add(macs: terms, acs: 0, accesses: 2 * terms);
    }

    /// <summary>A matrix's rate, divided by the size of its input.</summary>
    public static int StepOf(int rate, long inputSize) =>
        Fixed.Times(rate, Fixed.Inverse((ulong)Math.Max(inputSize, 1)), -RateBits);

    public static int MixingStepOf(int rate, ReadOnlySpan<short> channels) =>
        StepOf(rate, Dot(channels, channels) + ((long)InputFloor * channels.Length));

    /// <summary>direction = whitener × features ÷ 2^bits.</summary>
    public static void Whiten(ReadOnlySpan<short> whitener, ReadOnlySpan<short> features, int bits, Span<short> direction)
    {
        for (var i = 0; i < direction.Length; i++)
        {
            var row = whitener.Slice(i * features.Length, features.Length);
            direction[i] = Fixed.Saturate16(Fixed.Shift(Dot(row, features), bits));
        }

        Work.Add(macs: whitener.Length, acs: 0, accesses: whitener.Length);
    }

    private static Vector<int> Nudge(Vector<int> weights, Vector<int> products, uint dither)
    {
        var dithers = Vector.AsVectorInt32(Vector.CreateSequence(dither, DitherStride) >>> (32 - ProductBits));
        return Vector.Clamp(weights + ((products + dithers) >> ProductBits), new(-short.MaxValue), new(short.MaxValue));
    }

    private static void Accumulate(Vector<int> products, Span<long> sums)
    {
        Vector.Widen(products, out var low, out var high);
        (new Vector<long>(sums) + low).CopyTo(sums);
        (new Vector<long>(sums[Vector<long>.Count..]) + high).CopyTo(sums[Vector<long>.Count..]);
    }
}
