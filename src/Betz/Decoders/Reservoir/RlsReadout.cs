using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Reservoir;

/// <summary>
/// A linear readout learned by recursive least squares: with no drift, its weights are those of ridge regression on all that it
/// has seen. Drift q takes the true weights for a random walk, P ← P + q I, up to the P that it began with. The usual
/// forgetting factor would instead let P grow without bound along whatever is silent.
/// </summary>
internal sealed class RlsReadout
{
    private readonly InverseCorrelation inverse;
    private readonly Matrix features, gain;
    private readonly float[] error;
    private readonly int[] turn;
    private readonly float prior, drift;

    /// <summary>The weights as observers expect them, a row for each feature. No step needs it.</summary>
    private Matrix? transposed;

    public RlsReadout(DecoderState state, string name, int size, int outputs, double ridge, double drift = 0)
    {
        (prior, this.drift) = ((float)(1 / ridge), (float)drift);
        inverse = new InverseCorrelation(state, name, size, prior);
        Weights = state.Matrix($"{name}.weights", outputs, size, StateRole.Weights);
        features = state.Matrix($"{name}.features", 1, size, StateRole.Activity);
        gain = state.Matrix($"{name}.gain", 1, size, StateRole.Scratch);
        error = state.Array<float>($"{name}.error", outputs, StateRole.Scratch);
        turn = state.Indices($"{name}.turn", 1, size, StateRole.Learning);
    }

    /// <summary>One row for each output.</summary>
    public Matrix Weights { get; }

    /// <summary>What the readout sees; the caller fills it.</summary>
    public Span<float> Features => features.Row(0);

    public void Read(Span<float> output)
    {
        output.Clear();
        Kernels.AddDots(Weights, features.Values, output);
    }

    /// <summary>Reports the product, taking the last feature for the constant of a bias.</summary>
    public void Show(IActivityObserver observer)
    {
        transposed ??= new Matrix(Weights.Columns, Weights.Rows);
        Weights.TransposeInto(transposed);
        observer.Synapses(transposed, Features[..^1]);
    }

    /// <summary>With k = P r and c = 1 / (1 + rᵀk): W ← W + c (y* − W r) kᵀ, and P ← P − c k kᵀ.</summary>
    public void Learn(ReadOnlySpan<float> target)
    {
        inverse.Multiply(features.Values, gain.Values);
        var leverage = TensorPrimitives.Dot(features.Values, gain.Values);
        if (leverage < 0)
        {
            // Rounding has cost P its definiteness along r. Lift it as far above zero as it was below, and skip this sample.
            inverse.AddIdentity(-2 * leverage / TensorPrimitives.SumOfSquares(features.Values));
            return;
        }

        Drift();
        var c = 1 / (1 + leverage);
        Read(error);
        TensorPrimitives.Subtract(target, error, error);
        TensorPrimitives.Multiply(error, c, error);
        Kernels.AddOuter(Weights, error, gain.Values);
        inverse.SubtractOuter(gain.Values, MathF.Sqrt(c));
    }

    // One entry takes a whole round's share at its turn, since a single step's would be lost in rounding.
    private void Drift()
    {
        turn[0] = (turn[0] + 1) % features.Columns;
        ref var variance = ref inverse.Diagonal(turn[0]);
        variance += Math.Clamp(prior - variance, 0, drift * features.Columns);
    }
}
