using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>
/// Gives an output at every bin from a network that gives a keypoint at every <paramref name="stride"/>th. When a keypoint
/// arrives, the output moves to it from the one before in a straight line, and gets there as the next is due.
/// </summary>
internal sealed class Interpolation(ILayer network, int stride, DecoderState state) : ILayer
{
    private readonly float[] older = state.Array<float>("keypoints.older", network.Width, StateRole.Activity);
    private readonly float[] newer = state.Array<float>("keypoints.newer", network.Width, StateRole.Activity);
    private readonly int[] age = state.Indices("keypoints.age", 1, stride, StateRole.Activity);
    private readonly float[] output = state.Array<float>("keypoints.output", network.Width, StateRole.Scratch);

    public int Width => network.Width;

    public IEnumerable<Synapses> Parameters => network.Parameters;

    public ReadOnlySpan<float> Step(ReadOnlySpan<float> input)
    {
        age[0] = (age[0] + 1) % stride;
        if (network.Step(input) is { IsEmpty: false } keypoint)
        {
            newer.CopyTo(older, 0);
            keypoint.CopyTo(newer);
        }

        TensorPrimitives.Lerp<float>(older, newer, (age[0] + 1f) / stride, output);
        return output;
    }

    public ReadOnlySpan<float> Show(IActivityObserver observer, ReadOnlySpan<float> input)
    {
        network.Show(observer, input);
        return output;
    }

    public ILayerPass CreatePass(BatchShape shape, Gradients gradients) =>
        new Pass(network.CreatePass(shape, gradients), shape, stride, Width);

    private sealed class Pass(ILayerPass network, BatchShape shape, int stride, int width) : ILayerPass
    {
        private readonly RowBlock outputs = new(new Matrix(shape.Rows, width));
        private readonly RowBlock keypointErrors = new(new Matrix(shape.Steps / stride * shape.Sequences, width));

        public RowBlock Forward(RowBlock input, Rng noise)
        {
            var keypoints = network.Forward(input, noise);
            outputs.Values.Clear();
            foreach (var (step, keypoint, share) in Terms())
            {
                Add(shape.At(keypoints, keypoint), share, shape.At(outputs, step));
            }

            return outputs;
        }

        public RowBlock Backward(RowBlock errors, bool inputErrorsWanted)
        {
            keypointErrors.Values.Clear();
            foreach (var (step, keypoint, share) in Terms())
            {
                Add(shape.At(errors, step), share, shape.At(keypointErrors, keypoint));
            }

            return network.Backward(keypointErrors, inputErrorsWanted);
        }

        private static void Add(RowBlock source, float share, RowBlock sum) =>
            TensorPrimitives.MultiplyAdd(source.Values, share, sum.Values, sum.Values);

        private IEnumerable<(int Step, int Keypoint, float Share)> Terms()
        {
            for (var step = stride - 1; step < shape.Steps; step++)
            {
                var (arrived, age) = Math.DivRem(step + 1, stride);
                yield return (step, arrived - 1, (age + 1f) / stride);
                if (arrived > 1)
                {
                    yield return (step, arrived - 2, 1 - ((age + 1f) / stride));
                }
            }
        }
    }
}
