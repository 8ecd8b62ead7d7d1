using Betz.Decoders.Backprop.Layers;
using Betz.Numerics;

namespace Betz.Decoders.Backprop;

/// <summary>A fixed part of every batch, with its own random numbers, so that it does not matter which thread runs it.</summary>
internal sealed class Shard
{
    private readonly NetworkPass network;
    private readonly BatchShape shape;
    private readonly Sequence[] sequences;
    private readonly RowBlock inputs;
    private readonly RowBlock errors;
    private readonly Rng random;

    public Shard(IReadOnlyList<ILayer> layers, BatchShape shape, int channels, long seed)
    {
        (this.shape, network, random) = (shape, new NetworkPass(layers, shape), new Rng(seed));

        // Layers may pool and interpolate, but the loss needs an output for each bin.
        ArgumentOutOfRangeException.ThrowIfNotEqual(network.OutputShape, shape);
        sequences = new Sequence[shape.Sequences];
        inputs = new(new Matrix(shape.Rows, channels));
        errors = new(new Matrix(shape.Rows, layers[^1].Width));
    }

    /// <summary>The gradient of the last run's loss, summed over <see cref="Bins"/>.</summary>
    public Gradients Gradients => network.Gradients;

    public int Bins { get; private set; }

    public void Run(SequenceSampler sampler, ILoss loss)
    {
        Draw(sampler);
        var outputs = network.Forward(inputs, random);
        errors.Values.Clear();
        Bins = 0;
        for (var row = 0; row < shape.Rows; row++)
        {
            var (step, sequence) = (row / shape.Sequences, sequences[row % shape.Sequences]);
            if (sequence.CarriesLoss(step))
            {
                loss.Differentiate(outputs.Row(row), sequence.Stretch.Target(sequence.Start + step), errors.Row(row));
                Bins++;
            }
        }

        network.Backward(errors);
    }

    private void Draw(SequenceSampler sampler)
    {
        inputs.Values.Clear();
        for (var i = 0; i < sequences.Length; i++)
        {
            var sequence = sequences[i] = sampler.Draw(random);
            for (var step = 0; step < sequence.Steps; step++)
            {
                sequence.Stretch.Input(sequence.Start + step).CopyTo(shape.At(inputs, step).Row(i));
            }
        }
    }
}
