using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>Recent inputs side by side, newest first. A tap sums neighbouring bins, scaled to keep their variance.</summary>
internal sealed class TapLayer(TapHistory history, DecoderState state) : ILayer
{
    private readonly float scale = 1 / MathF.Sqrt(history.BinsPerTap);
    private readonly float[] features = state.Array<float>("features", history.Width, StateRole.Scratch);

    public int Width => features.Length;

    public ReadOnlySpan<float> Step(ReadOnlySpan<float> input)
    {
        history.Advance(input, features);
        TensorPrimitives.Multiply(features, scale, features);
        return features;
    }

    public ReadOnlySpan<float> Show(IActivityObserver observer, ReadOnlySpan<float> input) => features;

    public ILayerPass CreatePass(BatchShape shape, Gradients gradients) => new Pass(history, scale, shape);

    private sealed class Pass(TapHistory history, float scale, BatchShape shape) : ILayerPass
    {
        private readonly RowBlock output = new(new Matrix(shape.Rows, history.Width));

        public RowBlock Forward(RowBlock input, Rng noise)
        {
            output.Values.Clear();
            for (var row = 0; row < shape.Rows; row++)
            {
                for (int age = 0, source = row; age < history.Bins && source >= 0; age++, source -= shape.Sequences)
                {
                    var tap = history.TapOf(output.Row(row), age);
                    TensorPrimitives.MultiplyAdd(input.Row(source), scale, tap, tap);
                }
            }

            return output;
        }

        public RowBlock Backward(RowBlock errors, bool inputErrorsWanted) =>
            throw new NotSupportedException("Taps come before all weights, so no error goes back through them.");
    }
}
