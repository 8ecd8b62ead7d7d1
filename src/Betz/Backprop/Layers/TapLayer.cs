using System.Numerics.Tensors;
using Betz.Decoders;
using Betz.Numerics;
using Betz.State;

namespace Betz.Backprop.Layers;

/// <summary>Recent inputs side by side, newest first. A tap sums neighbouring bins, scaled to keep their variance.</summary>
internal sealed class TapLayer : ILayer
{
    private readonly int binsPerTap;
    private readonly Matrix history;
    private readonly int[] newest;
    private readonly float[] features;

    public TapLayer(int inputs, int taps, int binsPerTap, DecoderState state)
    {
        this.binsPerTap = binsPerTap;
        history = state.Matrix("history", taps * binsPerTap, inputs, StateRole.Activity);
        newest = state.Indices("newest", 1, history.Rows, StateRole.Activity);
        features = state.Array<float>("features", taps * inputs, StateRole.Scratch);
    }

    public int Width => features.Length;

    /// <summary>Pools about so many bins into about so many taps of equal width.</summary>
    public static TapLayer Over(int bins, int taps, int inputs, DecoderState state)
    {
        var binsPerTap = Math.Max(1, (int)Math.Round((double)bins / taps));
        return new TapLayer(inputs, Math.Max(1, (int)Math.Round((double)bins / binsPerTap)), binsPerTap, state);
    }

    public ReadOnlySpan<float> Step(ReadOnlySpan<float> input)
    {
        newest[0] = (newest[0] + 1) % history.Rows;
        input.CopyTo(history.Row(newest[0]));
        Array.Clear(features);
        for (var age = 0; age < history.Rows; age++)
        {
            AddScaled(history.Row((newest[0] - age + history.Rows) % history.Rows), Tap(features, age));
        }

        return features;
    }

    public ReadOnlySpan<float> Show(IActivityObserver observer, ReadOnlySpan<float> input) => features;

    public ILayerPass CreatePass(BatchShape shape, Gradients gradients) => new Pass(this, shape, history.Rows, history.Columns);

    private Span<float> Tap(Span<float> row, int age) => row.Slice(age / binsPerTap * history.Columns, history.Columns);

    private void AddScaled(ReadOnlySpan<float> values, Span<float> sum) =>
        TensorPrimitives.MultiplyAdd(values, 1 / MathF.Sqrt(binsPerTap), sum, sum);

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
