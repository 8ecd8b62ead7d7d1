using Betz.Settings;

namespace Betz.Decoders.Reservoir;

/// <summary>The settings of the force decoder. docs/force.md has its equations and how the defaults were chosen.</summary>
internal sealed record ForceOptions : DecoderOptions
{
    [Setting("Neurons in the reservoir", Min = 8, Max = 8192)]
    public int Neurons { get; init; } = 256;

    [Setting("Spectral radius of the recurrent weights, in thresholds per spike", Max = 10)]
    public double SpectralRadius { get; init; } = 0.5;

    [Setting("Whether a learned relay drives the reservoir; otherwise the channels do, through random weights")]
    public bool Relay { get; init; } = true;

    [Setting("Time constants of the filters on the channels, each of which feeds the next", Max = 60)]
    public IReadOnlyList<TimeSpan> Filters { get; init; } = Milliseconds(40, 130, 400);

    [Setting("Strength of the reservoir's input, in thresholds", Max = 100)]
    public double InputGain { get; init; } = 0.7;

    [Setting("Strength with which the decoder's own output returns to the reservoir, in thresholds", Max = 100)]
    public double Feedback { get; init; } = 0.6;

    [Setting("Decay of the synapses and of the filtered spike trains", Min = 0.001, Max = 60)]
    public TimeSpan SynapseTau { get; init; } = TimeSpan.FromMilliseconds(50);

    [Setting("Ridge of the readout: P starts as its inverse", Min = 0.01)]
    public double Ridge { get; init; } = 50;

    [Setting("Ridge of the relay", Min = 0.01)]
    public double RelayRidge { get; init; } = 200;

    [Setting("Roughly how long old samples count; shorter adapts faster, and 0 never forgets")]
    public TimeSpan Memory { get; init; } = TimeSpan.FromHours(1);

    [Setting("Labelled time between updates; at least one bin", Max = 60)]
    public TimeSpan Interval { get; init; } = TimeSpan.FromMilliseconds(40);

    public override string MemoryKey => "memory";

    public override string DriveKey => "input_gain";

    public override IDecoder Create(DecoderContext context) => new ForceDecoder(this, context);
}
