using Betz.Decoders.Integer;
using Betz.Numerics;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;
using static Betz.Decoders.Integer.IntegerSynapses;

namespace Betz.Decoders.Recurrent;

/// <summary><see cref="RecurrentLayer"/> of plain neurons in integers. Membranes and slopes are in Q10, rates in Q12.</summary>
internal sealed class IntegerRecurrentLayer
{
    public const int RateBits = 12, Threshold = 1 << 10;

    private const int InputLimit = Artefacts.Limit * One;

    private readonly short[] membranes, spikeHeights;
    private readonly int[] waits, firstTargets, filterLoss, filterGain, membraneLoss, rateLosses;
    private readonly int refractoryBins;
    private readonly Saturation saturation;

    public IntegerRecurrentLayer(IntegerDecoder owner, RsnnOptions options, DecoderContext context)
    {
        var layout = owner.Layout;
        saturation = owner.Saturation;
        Size = layout.Size("HIDDEN", options.Hidden);
        refractoryBins = layout.Size("REFRACTORY_BINS", options.RefractoryBins(context.BinSeconds));
        Incoming = new(layout, "incoming", context.Channels, Size, hasBias: true);
        Recurrent = new(layout, "recurrent", Size, layout.Size("FAN_OUT", Math.Min(options.FanOut, Size)), hasBias: false);
        firstTargets = layout.Indices("first_targets", Size, Size, StateRole.Weights, constant: true);
        (filterLoss, filterGain) = (layout.Constant<int>("filter_loss", 1), layout.Constant<int>("filter_gain", 1));
        (membraneLoss, rateLosses) = (layout.Constant<int>("membrane_loss", 1), layout.Constant<int>("rate_losses", Size));
        spikeHeights = layout.Constant<short>("spike_heights", Size);
        Filtered = layout.Array<short>("filtered", context.Channels, StateRole.Activity);
        membranes = layout.Array<short>("membranes", Size, StateRole.Activity);
        waits = layout.Indices("waits", Size, refractoryBins + 1, StateRole.Activity);
        Spikes = layout.Array<byte>("spikes", Size, StateRole.Activity);
        Rates = layout.Array<short>("rates", Size, StateRole.Activity);
        EarlierSpikes = layout.Array<byte>("earlier_spikes", Size, StateRole.Eligibility);
        Slopes = layout.Array<short>("slopes", Size, StateRole.Eligibility);
    }

    public int Size { get; }

    public IntegerSynapses Incoming { get; }

    /// <summary>Row i holds the synapses from neuron i to its <see cref="Targets"/>.</summary>
    public IntegerSynapses Recurrent { get; }

    public short[] Filtered { get; }

    public byte[] Spikes { get; }

    public byte[] EarlierSpikes { get; }

    /// <summary>The pseudo-derivatives, without their dampening.</summary>
    public short[] Slopes { get; }

    public short[] Rates { get; }

    public int MembraneLoss => membraneLoss[0];

    /// <summary>The last run may be cut short by the end of the layer.</summary>
    public (int First, int Count) Targets(int neuron) =>
        (firstTargets[neuron], Math.Min(Recurrent.Columns, Size - firstTargets[neuron]));

    public void Adopt(RecurrentLayer trained, RsnnOptions options)
    {
        var pace = trained.Timing.Pace;
        var filter = new FilterChain([trained.Timing.Decay(options.SynapseTau)]);
        (filterLoss[0], filterGain[0]) = (FactorOf(1 - filter.Decays[0]), FactorOf(filter.Gains[0]));
        membraneLoss[0] = FactorOf(1 - trained.Neurons.Decay);
        Incoming.Adopt(trained.Incoming, Threshold * pace);
        Recurrent.Adopt(trained.Recurrent, Threshold, bound: 1);
        for (var i = 0; i < Size; i++)
        {
            var loss = 1 - trained.RateDecays[i];
            (firstTargets[i], rateLosses[i]) = (trained.FirstTarget(i), FactorOf(loss));
            spikeHeights[i] = Saturate16(Round(loss / pace, RateBits));
        }
    }

    public void Step(ReadOnlySpan<short> input, Span<long> sums, Span<int> currents)
    {
        for (var c = 0; c < Filtered.Length; c++)
        {
            var arriving = Scale(Clamp(input[c], -InputLimit, InputLimit), filterGain[0]);
            Filtered[c] = saturation.Fit((long)Decay(Filtered[c], filterLoss[0]) + arriving);
        }

        currents.Clear();
        Incoming.Drive(Filtered, sums, currents);
        SendSpikes(currents);
        Spikes.CopyTo(EarlierSpikes, 0);
        for (var j = 0; j < Size; j++)
        {
            membranes[j] = saturation.Fit((long)Decay(membranes[j], MembraneLoss) + currents[j] - (Spikes[j] * Threshold));
            var (excess, ready) = (membranes[j] - Threshold, waits[j] == 0);
            var fires = ready && excess > 0;
            Spikes[j] = fires ? (byte)1 : (byte)0;
            Slopes[j] = (short)(ready ? Math.Max(Threshold - Math.Abs(excess), 0) : 0);
            waits[j] = fires ? refractoryBins : Math.Max(waits[j] - 1, 0);
            Rates[j] = saturation.Fit((long)Decay(Rates[j], rateLosses[j]) + (fires ? spikeHeights[j] : 0));
        }
    }

    private void SendSpikes(Span<int> currents)
    {
        for (var i = 0; i < Size; i++)
        {
            if (Spikes[i] != 0)
            {
                var (first, count) = Targets(i);
                for (var k = 0; k < count; k++)
                {
                    var current = Scale(Recurrent.Weights[(i * Recurrent.Columns) + k] * One, Recurrent.Gain);
                    currents[first + k] = Saturate32((long)currents[first + k] + current);
                }

                Work.Add(macs: count, acs: 0, accesses: count);
            }
        }
    }
}
