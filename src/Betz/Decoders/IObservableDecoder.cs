using Betz.Numerics;

namespace Betz.Decoders;

/// <summary>A decoder that can show what its last prediction did, for counting operations and drawing spikes.</summary>
internal interface IObservableDecoder : IDecoder
{
    /// <summary>
    /// The bytes of weights and buffers when packed, if the decoder needs fewer bits than its state's types have.
    /// </summary>
    long? PackedBytes => null;

    /// <summary>The number of spiking layers, from a decoder in which they rest, and are not shown, in some bins.</summary>
    int? SpikingLayers => null;

    /// <summary>Reports each product and each layer of neurons of the last prediction, always in the same order.</summary>
    void Show(IActivityObserver observer);
}

internal interface IActivityObserver
{
    /// <summary>The product of an input with the first rows of a matrix, one row per input. Later rows are biases.</summary>
    void Synapses(Matrix weights, ReadOnlySpan<float> input);

    /// <summary>The spike counts of a layer of spiking neurons.</summary>
    void Spikes(ReadOnlySpan<float> counts);

    /// <summary>The outputs of a layer of non-spiking activation functions.</summary>
    void Activations(ReadOnlySpan<float> values);

    /// <summary>Neurons that integrate and never fire, such as a leaky readout.</summary>
    void Integrators(int count);
}
