using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>Two layers of the same pace side by side. The first reads the inputs before <paramref name="split"/>.</summary>
internal sealed class Branches(ILayer first, ILayer second, int split, int inputs, DecoderState state) : ILayer
{
    private readonly float[] joined = state.Array<float>("branches.output", first.Width + second.Width, StateRole.Scratch);

    public int Width => joined.Length;

    public IEnumerable<Synapses> Parameters => first.Parameters.Concat(second.Parameters);

    public int StepsFrom(int steps) => first.StepsFrom(steps);

    public ReadOnlySpan<float> Step(ReadOnlySpan<float> input) => Join(first.Step(input[..split]), second.Step(input[split..]));

    public ReadOnlySpan<float> Show(IActivityObserver observer, ReadOnlySpan<float> input) =>
        Join(first.Show(observer, input[..split]), second.Show(observer, input[split..]));

    public ILayerPass CreatePass(BatchShape shape, Gradients gradients) => new Pass(
        first.CreatePass(shape, gradients),
        second.CreatePass(shape, gradients),
        new Halves(shape.Rows, split, inputs - split),
        new Halves(StepsFrom(shape.Steps) * shape.Sequences, first.Width, second.Width));

    private ReadOnlySpan<float> Join(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        left.CopyTo(joined);
        right.CopyTo(joined.AsSpan(left.Length));
        return joined.AsSpan(0, left.Length + right.Length);
    }

    private sealed class Pass(ILayerPass first, ILayerPass second, Halves inputs, Halves outputs) : ILayerPass
    {
        public RowBlock Forward(RowBlock input, Rng noise)
        {
            var (left, right) = inputs.Split(input);
            return outputs.Join(first.Forward(left, noise), second.Forward(right, noise));
        }

        public RowBlock Backward(RowBlock errors, bool inputErrorsWanted)
        {
            var (left, right) = outputs.Split(errors);
            (left, right) = (first.Backward(left, inputErrorsWanted), second.Backward(right, inputErrorsWanted));
            return inputErrorsWanted ? inputs.Join(left, right) : default;
        }
    }

    private sealed class Halves(int rows, int leftWidth, int rightWidth)
    {
        private readonly Matrix whole = new(rows, leftWidth + rightWidth);
        private readonly Matrix leftPart = new(rows, leftWidth);
        private readonly Matrix rightPart = new(rows, rightWidth);

        public (RowBlock Left, RowBlock Right) Split(RowBlock source)
        {
            for (var row = 0; row < rows; row++)
            {
                source.Row(row)[..leftWidth].CopyTo(leftPart.Row(row));
                source.Row(row)[leftWidth..].CopyTo(rightPart.Row(row));
            }

            return (new(leftPart), new(rightPart));
        }

        public RowBlock Join(RowBlock left, RowBlock right)
        {
            for (var row = 0; row < rows; row++)
            {
                left.Row(row).CopyTo(whole.Row(row));
                right.Row(row).CopyTo(whole.Row(row)[leftWidth..]);
            }

            return new(whole);
        }
    }
}
