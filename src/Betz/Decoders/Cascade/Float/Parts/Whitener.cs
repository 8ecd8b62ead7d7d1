using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float.Parts;

/// <summary>
/// Keeps P = (Σ + λI)⁻¹ for the running covariance Σ of a layer's inputs. A step along P x instead of x learns the weak
/// directions of the input as fast as the strong ones, as recursive least squares does.
/// </summary>
internal sealed class Whitener
{
    /// <summary>Learning steps from one <see cref="Update"/> to the next.</summary>
    public const int StepsPerUpdate = 4;

    private const float SlowestUpdate = 1e-3f;

    private readonly float damping;
    private readonly Matrix inverse;
    private readonly Matrix direction;
    private readonly Matrix changes, negated;
    private readonly float[] meanSquare;
    private readonly float[] updates;
    private readonly int[] turn;

    public Whitener(DecoderState state, string name, int size, double damping)
    {
        this.damping = (float)damping;
        inverse = state.Matrix($"{name}.inverse", size, size, StateRole.Learning);
        direction = state.Matrix($"{name}.direction", 1, size, StateRole.Scratch);
        changes = state.Matrix($"{name}.changes", 2, size, StateRole.Scratch);
        negated = state.Matrix($"{name}.negated", 2, size, StateRole.Scratch);
        meanSquare = state.Array<float>($"{name}.mean_square", 1, StateRole.Learning);
        updates = state.Array<float>($"{name}.updates", 1, StateRole.Learning);
        turn = state.Indices($"{name}.turn", 1, size, StateRole.Learning);
        for (var i = 0; i < size; i++)
        {
            inverse[i, i] = 1;
        }

        meanSquare[0] = 1;
    }

    /// <summary>P x, valid until the next call.</summary>
    public ReadOnlySpan<float> Whiten(ReadOnlySpan<float> input)
    {
        direction.Values.Clear();
        Kernels.AddRows(inverse, input, direction.Values);
        return direction.Row(0);
    }

    /// <summary>Adds the input that was whitened last to the covariance.</summary>
    public void Update(ReadOnlySpan<float> input)
    {
        var size = inverse.Rows;
        var share = Math.Max(1 / (++updates[0] + size + 1), Math.Min(SlowestUpdate, 0.2f / size));
        meanSquare[0] += 4 * share * ((TensorPrimitives.SumOfSquares(input) / size) - meanSquare[0]);
        var weight = share / (1 - share);
        ChangeFor(direction.Values, TensorPrimitives.Dot(direction.Row(0), input), weight, changes.PaddedRow(0));

        // λI has full rank, so one diagonal entry gets its share at each turn. Without it P would grow without bound in silence.
        var i = turn[0] = (turn[0] + 1) % size;
        var row = changes.PaddedRow(1);
        TensorPrimitives.MultiplyAddEstimate(changes.PaddedRow(0), -changes[0, i], inverse.PaddedRow(i), row);
        ChangeFor(row, row[i], weight * size * damping * meanSquare[0], row);
        TensorPrimitives.Negate(changes.Values, negated.Values);
        Kernels.AddOuters(inverse, negated, changes, scale: 1 / (1 - share));
        Work.Add(macs: (long)size * size, acs: 0, accesses: 2L * size * size);
    }

    // Sherman and Morrison: Σ + w v vᵀ has the inverse P − u uᵀ, with u = P v / √(1/w + vᵀ P v). Using one u on both sides
    // keeps P exactly symmetric.
    private static void ChangeFor(ReadOnlySpan<float> whitened, float length, float weight, Span<float> change) =>
        TensorPrimitives.Multiply(whitened, 1 / MathF.Sqrt((1 / weight) + Math.Max(length, 0)), change);
}
