using Betz.Numerics;
using Betz.Settings;

namespace Betz.Decoders.Recurrent;

internal enum NeuronModel
{
    Lif,
    Alif,
}

/// <summary>The settings that <c>rsnn</c> and <c>eprop</c> share. docs/recurrent.md has the equations.</summary>
internal abstract record RecurrentOptions : DecoderOptions
{
    [Setting("Spiking neurons", Min = 1, Max = 16384)]
    public int Hidden { get; init; } = 128;

    [Setting("Recurrent synapses that each neuron sends, a multiple of 16", Min = 16, Max = 16384)]
    public int FanOut { get; init; } = 16;

    [Setting("Plain neurons, or adaptive ones whose threshold rises with each spike")]
    public NeuronModel Neuron { get; init; }

    [Setting("Time constant of the filter on each input channel", Max = 60)]
    public TimeSpan SynapseTau { get; init; } = TimeSpan.FromMilliseconds(40);

    [Setting("Time constant of the membranes", Max = 60)]
    public TimeSpan MembraneTau { get; init; } = TimeSpan.FromMilliseconds(120);

    [Setting("Time after a spike in which a neuron cannot fire, rounded down to whole bins", Max = 60)]
    public TimeSpan Refractory { get; init; } = TimeSpan.FromMilliseconds(5);

    [Setting("How far a spike raises an adaptive neuron's threshold, which is 1 at rest", Max = 3)]
    public double Adaptation { get; init; } = 0.1;

    [Setting("Time constant with which an adaptive threshold falls back", Max = 60)]
    public TimeSpan AdaptationTau { get; init; } = TimeSpan.FromMilliseconds(500);

    [Setting("Time constants of the spike traces that the readout sees, dealt out among the neurons", Max = 60)]
    public IReadOnlyList<TimeSpan> ReadoutTau { get; init; } = Milliseconds(30, 80, 200, 600);

    [Setting("Size of the first input weights, times the square root of the number of channels", Max = 100)]
    public double InputGain { get; init; } = 0.2;

    [Setting("Size of the first recurrent weights, times the square root of fan_out", Max = 100)]
    public double RecurrentGain { get; init; } = 0.3;

    [Setting("Scales every learning step", Max = 1000)]
    public double Rate { get; init; } = 1;

    [Setting("Size of the input weights' steps; 0 freezes them", Max = 1000)]
    public double InputRate { get; init; } = 18;

    [Setting("Size of the recurrent weights' steps; 0 freezes them", Max = 1000)]
    public double RecurrentRate { get; init; } = 0.03;

    [Setting("Share of an error that one step of the readout removes", Max = 1)]
    public double ReadoutRate { get; init; } = 0.02;

    [Setting("Steps halve over this much learning, and go on falling to a tenth; 0 keeps their size")]
    public TimeSpan Settling { get; init; } = TimeSpan.FromSeconds(1000);

    [Setting("Share of each input weight that is lost in 50 ms of learning at full step size", Max = 0.01)]
    public double WeightDecay { get; init; } = 2e-5;

    [Setting("Spikes in 50 ms toward which each neuron's mean is drawn", Max = 1)]
    public double TargetActivity { get; init; } = 0.2;

    [Setting("Strength of the pull toward target_activity", Max = 100)]
    public double Regularisation { get; init; } = 0.02;

    public override TrainingSchedule Schedule => new(Epochs: 30, Patience: 8);

    public override string RateKey => "rate";

    /// <summary>Rounded down, but not for a quotient that falls a hair short of a whole number.</summary>
    public int RefractoryBins(double binSeconds) => (int)((Refractory.TotalSeconds / binSeconds) + 1e-6);

    public override void Validate()
    {
        if (FanOut % Matrix.Alignment != 0)
        {
            throw new InvalidInputException(
                $"'fan_out' is {FanOut}, but recurrent synapses come in groups of {Matrix.Alignment}. " +
                $"Give a multiple, such as {Matrix.Padded(FanOut)}.");
        }
    }
}
