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

    /// <summary>Pools about so many bins into about so many taps of equal width.</summary>
    public static TapLayer Over(int bins, int taps, int inputs, DecoderState state) =>
        new(new TapHistory(bins, taps, inputs, state), state);

    public ReadOnlySpan<float> Step(ReadOnlySpan<float> input)
    {
        history.Advance(input, features);
        TensorPrimitives.Multiply(features, scale, features);
        return features;
    }

    public ReadOnlySpan<float> Show(IActivityObserver observer, ReadOnlySpan<float> input) => features;

    public ILayerPass CreatePass(BatchShape shape, Gradients gradients) => new Pass(this, shape, history.Bins, history.Inputs);

    private Span<float> Tap(Span<float> row, int age) => history.TapOf(row, age);

    private void AddScaled(ReadOnlySpan<float> values, Span<float> sum) => TensorPrimitives.MultiplyAdd(values, scale, sum, sum);

    private sealed class Pass(TapLayer layer, BatchShape shape, int ages, int inputs) : ILayerPass
    {
        private readonly RowBlock output = new(new Matrix(shape.Rows, layer.Width));
        private readonly RowBlock inputErrors = new(new Matrix(shape.Rows, inputs));

        public RowBlock Forward(RowBlock input, Rng? noise)
        {
            output.Values.Clear();
            ForEachLink((row, source, age) => layer.AddScaled(input.Row(source), layer.Tap(output.Row(row), age)));
            return output;
        }

        public RowBlock Backward(RowBlock errors, bool inputErrorsWanted)
        {
            inputErrors.Values.Clear();
            ForEachLink((row, source, age) => layer.AddScaled(layer.Tap(errors.Row(row), age), inputErrors.Row(source)));
            return inputErrors;
        }

        private void ForEachLink(Action<int, int, int> visit)
        {
            for (var row = 0; row < shape.Rows; row++)
            {
                for (int age = 0, source = row; age < ages && source >= 0; age++, source -= shape.Sequences)
                {
                    visit(row, source, age);
                }
            }
        }
    }
}
