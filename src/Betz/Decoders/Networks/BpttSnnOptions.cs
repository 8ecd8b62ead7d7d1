using Betz.Decoders.Backprop.Cells;
using Betz.Neurons;
using Betz.Settings;

namespace Betz.Decoders.Networks;

/// <summary>The layout of <c>hebbian</c>: recurrent spiking neurons, feed-forward ones, and a leaky readout.</summary>
internal record BpttSnnOptions : NetworkOptions
{
    public BpttSnnOptions() => (Hidden, Rate, WeightDecay, Dropout, InputDropout) = ([256, 128], 6e-3, 0.1, 0.1, 0.2);

    [Setting("Time constant of the hidden membranes.")]
    public TimeSpan MembraneTau { get; init; } = TimeSpan.FromMilliseconds(140);

    [Setting("Time constant of the readout.", Max = 3600)]
    public TimeSpan OutputTau { get; init; } = TimeSpan.FromMilliseconds(72);

    [Setting("Potential above which a neuron fires.", Min = 0.001, Max = 1000)]
    public double Threshold { get; init; } = 1;

    [Setting(Lif.ResetHelp)]
    public SpikeReset Reset { get; init; }

    [Setting(Lif.ResetValueHelp, Min = -1000, Max = 1000)]
    public double ResetValue { get; init; }

    [Setting("Steepness of the fast-sigmoid surrogate.", Max = 1000)]
    public double SurrogateSlope { get; init; } = 3;

    [Setting("Standardise each channel; otherwise the network sees the counts.")]
    public bool Standardise { get; init; } = true;

    public override InputScaling InputScaling => Standardise ? InputScaling.Standardised : InputScaling.Raw;

    /// <summary>Whether the first hidden layer also reads its own spikes.</summary>
    protected virtual bool Recurrent => true;

    protected override Cell HiddenCell(int layer, DecoderContext context)
    {
        var neurons = Lif.Of(context.Decay(MembraneTau), Threshold, Reset, ResetValue);
        return new LifCell(neurons, (float)SurrogateSlope, Recurrent && layer == 0);
    }

    protected override Cell Readout(DecoderContext context) => new ReadoutCell(context.Decay(OutputTau));
}
