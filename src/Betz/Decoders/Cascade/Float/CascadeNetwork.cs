using System.Numerics;
using System.Numerics.Tensors;
using Betz.Decoders.Cascade.Float.Parts;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float;

/// <summary>Weights and activity of one copy of the network: mix, filter, two spiking layers, readout.</summary>
internal sealed class CascadeNetwork
{
    /// <summary>The constant input of the first layer's bias. Above 1, to keep up with the many features.</summary>
    public const float BiasInput = 3;

    private readonly FilterChain filters;
    private readonly float traceDecay;
    private readonly Matrix mixed;
    private readonly Matrix stages;
    private readonly Matrix traces;
    private readonly Matrix outputs;

    public CascadeNetwork(
        string name, StateRole role, CascadeSettings options, DecoderContext context, FilterChain filters, float traceDecay)
    {
        (this.filters, this.traceDecay) = (filters, traceDecay);
        var state = context.State;
        var features = (filters.Stages * options.Latents) + 1;
        Mixing = state.Matrix($"{name}.mixing", context.Channels, options.Latents, role);
        First = new SpikingLayer(state, $"{name}.first", features, options.Hidden[0], role);
        Second = new SpikingLayer(state, $"{name}.second", options.Hidden[0] + 1, options.Hidden[1], role);

        // The last column is the side target, speed.
        Readout = state.Matrix($"{name}.readout", (2 * options.Hidden[1]) + 1, context.Outputs + 1, role);
        mixed = state.Matrix($"{name}.mixed", 1, options.Latents, StateRole.Scratch);
        stages = state.Matrix($"{name}.stages", filters.Stages, options.Latents, StateRole.Activity);
        traces = state.Matrix($"{name}.traces", 1, options.Hidden[1], StateRole.Activity);
        outputs = state.Matrix($"{name}.outputs", 1, Readout.Columns, StateRole.Scratch);
        ReadoutInput = state.Array<float>($"{name}.readout_input", Readout.Rows, StateRole.Scratch);
        Matrices = [Mixing, First.Weights, Second.Weights, Readout];
    }

    public Matrix Mixing { get; }

    public SpikingLayer First { get; }

    public SpikingLayer Second { get; }

    public Matrix Readout { get; }

    public Matrix[] Matrices { get; }

    /// <summary>The second layer's spikes, their traces, then 1.</summary>
    public float[] ReadoutInput { get; }

    /// <summary>Mixes one bin into the latents and moves their filters on.</summary>
    public void Absorb(ReadOnlySpan<float> input)
    {
        mixed.Values.Clear();
        Kernels.AddRows(Mixing, input, mixed.Values);
        filters.Advance(stages, mixed.Values);
    }

    /// <summary>Runs the spiking layers and the readout. A padded mask, if given, scales the first layer's spikes.</summary>
    public ReadOnlySpan<float> Respond(ReadOnlySpan<float> mask = default)
    {
        for (var f = 0; f < stages.Rows; f++)
        {
            stages.Row(f).CopyTo(First.Input.AsSpan(f * stages.Columns));
        }

        First.Input[^1] = BiasInput;
        First.Fire();
        if (!mask.IsEmpty)
        {
            TensorPrimitives.Multiply(First.Spikes, mask, First.Spikes);
        }

        First.Spikes[..(Second.Input.Length - 1)].CopyTo(Second.Input);
        Second.Input[^1] = 1;
        Second.Fire();

        // A faded trace is cut to zero before it sinks into the denormal numbers.
        var trace = traces.Values.Vectors();
        var spikes = Second.Spikes.Vectors();
        for (var i = 0; i < trace.Length; i++)
        {
            trace[i] = (traceDecay * trace[i]) + ((1 - traceDecay) * spikes[i]);
            trace[i] &= Vector.GreaterThan<float>(trace[i], new(1e-6f));
        }

        Second.Spikes[..traces.Columns].CopyTo(ReadoutInput);
        traces.Row(0).CopyTo(ReadoutInput.AsSpan(traces.Columns));
        ReadoutInput[^1] = 1;
        outputs.Values.Clear();
        Kernels.AddRows(Readout, ReadoutInput, outputs.Values);
        return outputs.Row(0);
    }
}
