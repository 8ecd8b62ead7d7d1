using Betz.Numerics;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>
/// One stage of a network. It runs bin by bin from the decoder's state, and over batches through its passes. By default it
/// acts only in training, and a stream goes through unchanged.
/// </summary>
internal interface ILayer
{
    /// <summary>Values per step of the output.</summary>
    int Width { get; }

    IEnumerable<Synapses> Parameters => [];

    /// <summary>How many steps come out for so many that go in.</summary>
    int StepsFrom(int steps) => steps;

    /// <summary>Advances the stream by one bin, without allocating. The result holds until the next call.</summary>
    ReadOnlySpan<float> Step(ReadOnlySpan<float> input) => input;

    /// <summary>Reports the last step, given its input, and returns its output.</summary>
    ReadOnlySpan<float> Show(IActivityObserver observer, ReadOnlySpan<float> input) => input;

    /// <summary>Makes the buffers for one thread's batches. Passes only read the layer.</summary>
    ILayerPass CreatePass(BatchShape shape, Gradients gradients);
}

/// <summary>A layer over a batch of sequences that start from rest.</summary>
internal interface ILayerPass
{
    /// <summary>The noise chooses what is dropped out.</summary>
    RowBlock Forward(RowBlock input, Rng noise);

    /// <summary>
    /// Adds to the gradients, once per forward pass, and returns the errors of the input if they are wanted. It may
    /// overwrite the errors of the output.
    /// </summary>
    RowBlock Backward(RowBlock errors, bool inputErrorsWanted);
}

/// <summary>A batch has one row per step and sequence, with the sequences of a step side by side.</summary>
internal readonly record struct BatchShape(int Steps, int Sequences)
{
    public int Rows => Steps * Sequences;

    public RowBlock At(RowBlock batch, int step) => batch.Slice(step * Sequences, Sequences);
}
