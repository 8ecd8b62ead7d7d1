using System.Numerics.Tensors;
using Betz.Decoders.Graph;
using Betz.Neurons;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.LocalLearning;

/// <summary>Spiking neurons with a readout of their own (equations 1 to 4).</summary>
internal sealed class LocalLayer
{
    private readonly CurrentLif neuron;
    private readonly Matrix drive, currents, membranes, spikes, output;
    private readonly SparseVector active;
    private readonly float spikeHeight;

    public LocalLayer(string name, StateRole role, int index, LocalLearningOptions options, DecoderContext context)
    {
        var (state, timing) = (context.State, new LocalTiming(context));
        var (inputs, neurons) = (index == 0 ? context.Channels : options.Hidden[index - 1], options.Hidden[index]);
        neuron = new(timing.Decay(options.SynapseTau), timing.Decay(options.MembraneTau), options.Reset == MembraneReset.Zero);
        (InputHeight, spikeHeight) = (index == 0 ? timing.InputGain(options.Inputs) : timing.SpikeHeight, timing.SpikeHeight);
        Weights = state.Matrix($"{name}.weights", inputs + 1, neurons, role);
        Readout = state.Matrix($"{name}.readout", neurons, context.Outputs, role);
        drive = state.Matrix($"{name}.drive", 1, neurons, StateRole.Scratch);
        currents = state.Matrix($"{name}.currents", 1, neurons, StateRole.Activity);
        membranes = state.Matrix($"{name}.membranes", 1, neurons, StateRole.Activity);
        spikes = state.Matrix($"{name}.spikes", 1, neurons, StateRole.Activity);
        float[] readoutDecays = [.. options.ReadoutTau.Select(timing.Decay)];
        Filtered = new DoubleFilter(state, $"{name}.filtered", neurons, timing.Decay(options.ReadoutSynapseTau), readoutDecays);
        output = state.Matrix($"{name}.output", 1, context.Outputs, StateRole.Scratch);
        active = state.Sparse($"{name}.active", inputs);
    }

    /// <summary>W, with one row per input and a last row of biases.</summary>
    public Matrix Weights { get; }

    /// <summary>R, with one row per neuron.</summary>
    public Matrix Readout { get; }

    /// <summary>Each neuron's spikes through the readout's kernel K (equation 10).</summary>
    public DoubleFilter Filtered { get; }

    /// <summary>What an input of 1 counts for at this bin width.</summary>
    public float InputHeight { get; }

    public int Inputs => Weights.Rows - 1;

    /// <summary>U before its reset, padded.</summary>
    public ReadOnlySpan<float> Membranes => membranes.Values;

    /// <summary>S, padded.</summary>
    public ReadOnlySpan<float> Spikes => spikes.Values;

    public void Step(ReadOnlySpan<float> input)
    {
        active.Gather(input[..Inputs]);
        drive.Values.Clear();
        Kernels.AddRows(Weights, active, drive.Values);
        TensorPrimitives.MultiplyAdd(drive.Values, InputHeight, Weights.PaddedRow(Inputs), drive.Values);
        neuron.Step(drive.Values, currents.Values, membranes.Values, spikes.Values);
        Filtered.Advance(spikes.Values, spikeHeight);
    }

    /// <summary>Y, valid until the next call.</summary>
    public ReadOnlySpan<float> Read()
    {
        output.Values.Clear();
        Kernels.AddRows(Readout, Filtered.Output, output.Values);
        return output.Row(0);
    }

    public void DescribeNeurons(GraphBuilder graph) => graph.AddSpiking(Weights, InputHeight, neuron);

    public void DescribeReadout(GraphBuilder graph)
    {
        if (Filtered.Integrates)
        {
            graph.AddSmoothing(_ => Filtered.SynapseDecay);
            graph.AddSmoothing(unit => Filtered.MembraneDecays[unit]);
        }

        graph.AddWeights(Readout, spikeHeight);
    }

    public void Initialise(Rng rng, LocalLearningOptions options)
    {
        rng.FillUniform(Weights, options.WeightGain * Math.Sqrt(3.0 / Inputs));
        rng.FillUniform(Readout, options.ReadoutGain * Math.Sqrt(3.0 / Readout.Rows));

        // At the threshold, half the neurons fire and all can learn.
        Weights.Row(Inputs).Fill(CurrentLif.Threshold);
    }
}
