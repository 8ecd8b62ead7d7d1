using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Betz.Numerics;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>In training, zeroes a share of the values and scales up the rest; anew at each step, or once per sequence.</summary>
internal sealed record Dropout(int Width, double Share, bool PerSequence = false) : ILayer
{
    /// <summary>The layer, or none where nothing would be dropped.</summary>
    public static ILayer[] Of(int width, double share, bool perSequence = false) =>
        share > 0 ? [new Dropout(width, share, perSequence)] : [];

    public ILayerPass CreatePass(BatchShape shape, Gradients gradients) => new Pass(this, shape);

    private sealed class Pass(Dropout layer, BatchShape shape) : ILayerPass
    {
        private readonly Matrix mask = new(layer.PerSequence ? shape.Sequences : shape.Rows, layer.Width);
        private readonly RowBlock output = new(new Matrix(shape.Rows, layer.Width));

        public RowBlock Forward(RowBlock input, Rng noise)
        {
            Draw(noise);
            return Masked(input, output);
        }

        public RowBlock Backward(RowBlock errors, bool inputErrorsWanted) => Masked(errors, errors);

        private void Draw(Rng noise)
        {
            foreach (ref var bits in MemoryMarshal.Cast<float, ulong>(mask.Values))
            {
                bits = noise.NextBits();
            }

            var threshold = new Vector<uint>((uint)(layer.Share * uint.MaxValue));
            var scale = new Vector<float>((float)(1 / (1 - layer.Share)));
            foreach (ref var draw in mask.Values.Vectors())
            {
                draw = Vector.AsVectorSingle(Vector.GreaterThanOrEqual(Vector.AsVectorUInt32(draw), threshold)) & scale;
            }
        }

        private RowBlock Masked(RowBlock source, RowBlock result)
        {
            for (var row = 0; row < source.Count; row += mask.Rows)
            {
                TensorPrimitives.Multiply(source.Slice(row, mask.Rows).Values, mask.Values, result.Slice(row, mask.Rows).Values);
            }

            return result;
        }
    }
}
