namespace Betz.Decoders.Recurrent;

/// <summary>
/// How the synapses of a <see cref="RecurrentLayer"/> learn: traces kept bin by bin, times a signal for each neuron.
/// </summary>
internal interface IRecurrentRule
{
    /// <summary>Takes the layer's last step into the traces.</summary>
    void Trace();

    /// <summary>
    /// Changes the weights by steps of the given sizes. A neuron's signal is its share of the readout's errors, plus its entry
    /// of the padded <paramref name="pull"/> toward the target activity.
    /// </summary>
    void Step(DeltaReadout readout, ReadOnlySpan<float> pull, float inputStep, float recurrentStep);
}
