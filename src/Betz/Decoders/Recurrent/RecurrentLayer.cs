using System.Numerics;
using System.Numerics.Tensors;
using Betz.Neurons;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Recurrent;

/// <summary>
/// Filtered inputs into one sparsely recurrent layer of neurons. Each neuron sends synapses to one run of neighbours, so its row
/// of <see cref="Recurrent"/> holds only synapses that exist, and needs one index. Spans are padded rows.
/// </summary>
internal sealed class RecurrentLayer
{
    /// <summary>A start from which the neurons fire now and then, in thresholds per 50 ms.</summary>
    private const float FirstBias = 0.45f;

    private readonly FilterChain synapse;
    private readonly Matrix channels, filtered, input, drive, membranes, adaptations, waits, spikes, earlierSpikes, slopes;
    private readonly Matrix rates, rateDecays;
    private readonly int[] firstGroups;

    public RecurrentLayer(RecurrentOptions options, DecoderContext context, Rng rng)
    {
        var (state, size) = (context.State, options.Hidden);
        Timing = new BinTiming(context.BinSeconds);
        synapse = new FilterChain([Timing.Decay(options.SynapseTau)]);
        Neurons = new AdaptiveLif(
            Timing.Decay(options.MembraneTau),
            Timing.Decay(options.AdaptationTau),
            options.Neuron == NeuronModel.Alif ? (float)options.Adaptation : 0,
            options.RefractoryBins(context.BinSeconds));
        Incoming = state.Matrix("input_weights", context.Channels + 1, size, StateRole.Weights);
        Recurrent = state.Matrix("recurrent_weights", size, Math.Min(options.FanOut, size), StateRole.Weights);
        var starts = ((Incoming.Stride - Recurrent.Stride) / Matrix.Alignment) + 1;
        firstGroups = state.Indices("recurrent_targets", size, starts, StateRole.Weights);
        channels = state.Matrix("channels", 1, context.Channels, StateRole.Scratch);
        filtered = state.Matrix("filtered", 1, context.Channels, StateRole.Activity);
        input = state.Matrix("input", 1, context.Channels + 1, StateRole.Activity);
        drive = state.Matrix("drive", 1, size, StateRole.Scratch);
        (membranes, adaptations) = (PerNeuron("membranes"), PerNeuron("adaptations"));
        (waits, slopes) = (PerNeuron("waits"), PerNeuron("slopes"));
        (spikes, earlierSpikes, rates) = (PerNeuron("spikes"), PerNeuron("earlier_spikes"), PerNeuron("rates"));
        rateDecays = state.Matrix("rate_decays", 1, size, StateRole.Scratch);

        rng.FillUniform(Incoming, options.InputGain * Math.Sqrt(3.0 / context.Channels));
        Incoming.Row(context.Channels).Fill(FirstBias);
        rng.FillUniform(Recurrent, options.RecurrentGain * Math.Sqrt(3.0 / Recurrent.Columns));
        for (var i = 0; i < size; i++)
        {
            rateDecays[0, i] = Timing.Decay(options.ReadoutTau[i % options.ReadoutTau.Count]);
            firstGroups[i] = rng.Next(starts);

            // The last run may reach past the last neuron.
            Recurrent.Row(i)[Math.Min(Recurrent.Columns, size - FirstTarget(i))..].Clear();
        }

        Matrix PerNeuron(string name) => state.Matrix(name, 1, size, StateRole.Activity);
    }

    public BinTiming Timing { get; }

    public AdaptiveLif Neurons { get; }

    public int Size => Incoming.Columns;

    /// <summary>One row per channel, and then the biases.</summary>
    public Matrix Incoming { get; }

    /// <summary>Row i holds the synapses from neuron i to those from <see cref="FirstTarget"/> on.</summary>
    public Matrix Recurrent { get; }

    /// <summary>What <see cref="Incoming"/> multiplied in this bin.</summary>
    public ReadOnlySpan<float> Input => input.Values;

    public ReadOnlySpan<float> Spikes => spikes.Values;

    /// <summary>What <see cref="Recurrent"/> multiplied in this bin.</summary>
    public ReadOnlySpan<float> EarlierSpikes => earlierSpikes.Values;

    /// <summary>The pseudo-derivatives ψ.</summary>
    public ReadOnlySpan<float> Slopes => slopes.Values;

    /// <summary>The filtered spikes that readouts see, in spikes per learning step: r ← κ r + (1 − κ) z / pace.</summary>
    public ReadOnlySpan<float> Rates => rates.Values;

    /// <summary>Each neuron's κ.</summary>
    public ReadOnlySpan<float> RateDecays => rateDecays.Values;

    public int FirstTarget(int neuron) => firstGroups[neuron] * Matrix.Alignment;

    public void Step(ReadOnlySpan<float> bin)
    {
        Artefacts.Clip(bin, channels.Row(0));
        synapse.Advance(filtered, channels.Values);
        TensorPrimitives.Multiply(filtered.Row(0), Timing.Pace, input.Values);
        input[0, bin.Length] = Timing.Pace;
        drive.Values.Clear();
        Kernels.AddRows(Incoming, input.Row(0), drive.Values);
        spikes.Values.CopyTo(earlierSpikes.Values);
        SendSpikes();
        Neurons.Step(drive.Values, membranes.Values, adaptations.Values, waits.Values, spikes.Values, slopes.Values);

        var rate = rates.Values.Vectors();
        var kappa = RateDecays.Vectors();
        var z = Spikes.Vectors();
        var height = 1 / Timing.Pace;
        for (var i = 0; i < rate.Length; i++)
        {
            rate[i] = Fading.Cut((kappa[i] * rate[i]) + ((Vector<float>.One - kappa[i]) * height * z[i]));
        }
    }

    public void Show(IActivityObserver observer)
    {
        observer.Synapses(Incoming, input.Row(0)[..^1]);
        observer.Synapses(Recurrent, earlierSpikes.Row(0));
        observer.Spikes(spikes.Row(0));
    }

    private void SendSpikes()
    {
        var current = drive.Values.Vectors();
        var weights = Recurrent.Values.Vectors();
        var (width, sent) = (Recurrent.Stride / Vector<float>.Count, 0L);
        var fired = earlierSpikes.Row(0);
        for (var i = 0; i < fired.Length; i++)
        {
            if (fired[i] != 0)
            {
                var first = FirstTarget(i) / Vector<float>.Count;
                for (var k = 0; k < width; k++)
                {
                    current[first + k] += weights[(i * width) + k];
                }

                sent += Recurrent.Columns;
            }
        }

        Work.Add(macs: 0, acs: sent, accesses: sent);
    }
}
