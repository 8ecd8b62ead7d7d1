using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Reservoir;

/// <summary>
/// The symmetric matrix P of recursive least squares. Only its lower triangle is kept, each row padded to whole vectors, and a
/// subtraction waits for the next product, so that an update reads half a matrix once.
/// </summary>
internal sealed unsafe class InverseCorrelation
{
    private const int Block = Matrix.Alignment;

    private readonly Matrix triangle, pending;

    public InverseCorrelation(DecoderState state, string name, int size, float diagonal)
    {
        var entries = (int)Math.Min(RowStart(Matrix.Padded(size)), int.MaxValue / 2);
        triangle = state.Matrix($"{name}.inverse", 1, entries, StateRole.Learning);
        pending = state.Matrix($"{name}.pending", 1, size, StateRole.Learning);
        for (var i = 0; i < size; i++)
        {
            Diagonal(i) = diagonal;
        }
    }

    /// <summary>An entry of the diagonal, before any waiting subtraction.</summary>
    public ref float Diagonal(int i) => ref triangle[0, (int)RowStart(i) + i];

    /// <summary>P ← P − (s v)(s v)ᵀ. At most one may come between two products.</summary>
    public void SubtractOuter(ReadOnlySpan<float> vector, float scale) =>
        TensorPrimitives.Multiply(vector, scale, pending.Values);

    /// <summary>Adds to every entry of the diagonal.</summary>
    public void AddIdentity(float scale)
    {
        for (var i = 0; i < pending.Columns; i++)
        {
            Diagonal(i) += scale;
        }
    }

    /// <summary>product = P x, for padded spans.</summary>
    public void Multiply(ReadOnlySpan<float> x, Span<float> product)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(x.Length, product.Length), pending.Stride);
        product.Clear();
        fixed (float* source = x, sum = product)
        {
            for (var row = 0; row < pending.Columns; row += 4)
            {
                SweepFourRows(triangle.Pointer + RowStart(row), row, pending.Pointer, source, sum);
            }
        }

        pending.Values.Clear();
        var entries = (long)pending.Columns * (pending.Columns + 1) / 2;
        Work.Add(macs: 3 * entries, acs: 0, accesses: 2 * entries);
    }

    private static long RowStart(long row) => Block * ((row / Block) + 1) * ((Block * (row / Block) / 2) + (row % Block));

    // Left of the diagonal block an entry also stands for its mirror image; that block is stored whole.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SweepFourRows(float* first, int row, float* u, float* x, float* sum)
    {
        nint mirrored = row / Block * Block, length = mirrored + Block;
        Vector<float> u0 = new(-u[row]), u1 = new(-u[row + 1]), u2 = new(-u[row + 2]), u3 = new(-u[row + 3]);
        Vector<float> x0 = new(x[row]), x1 = new(x[row + 1]), x2 = new(x[row + 2]), x3 = new(x[row + 3]);
        Vector<float> s0 = default, s1 = default, s2 = default, s3 = default;
        for (nint at = 0; at < length; at += Vector<float>.Count)
        {
            Vector<float> us = Vector.Load(u + at), xs = Vector.Load(x + at), column = Vector.Load(sum + at);
            Sweep(first + at, u0, us, x0, xs, ref s0, ref column);
            Sweep(first + length + at, u1, us, x1, xs, ref s1, ref column);
            Sweep(first + (2 * length) + at, u2, us, x2, xs, ref s2, ref column);
            Sweep(first + (3 * length) + at, u3, us, x3, xs, ref s3, ref column);
            if (at < mirrored)
            {
                column.Store(sum + at);
            }
        }

        (Vector128.Load(sum + row) + PortableLanes.Sums(s0, s1, s2, s3)).Store(sum + row);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Sweep(
        float* entries, Vector<float> u, Vector<float> us, Vector<float> x, Vector<float> xs,
        ref Vector<float> alongRow, ref Vector<float> alongColumn)
    {
        var p = Vector.MultiplyAddEstimate(u, us, Vector.Load(entries));
        p.Store(entries);
        alongRow = Vector.MultiplyAddEstimate(p, xs, alongRow);
        alongColumn = Vector.MultiplyAddEstimate(p, x, alongColumn);
    }
}
