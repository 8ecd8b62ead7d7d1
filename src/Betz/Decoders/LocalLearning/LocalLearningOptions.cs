using Betz.Settings;

namespace Betz.Decoders.LocalLearning;

internal enum MembraneReset
{
    Zero,
    Subtract,
}

/// <summary>
/// The settings of <c>clsnn</c> and <c>decolle</c>, which differ only in whether the readouts integrate. docs/clsnn.md has the
/// equations.
/// </summary>
internal sealed record LocalLearningOptions : DecoderOptions
{
    [Setting("Neurons in each spiking layer; the last layer's readout is the output", Min = 1, Max = 16384)]
    public IReadOnlyList<int> Hidden { get; init; } = [256];

    [Setting("Time constant of the synaptic currents, and of the trace Q", Max = 60)]
    public TimeSpan SynapseTau { get; init; } = TimeSpan.FromMilliseconds(100);

    [Setting("Time constant of the membranes, and of the trace P", Max = 60)]
    public TimeSpan MembraneTau { get; init; } = TimeSpan.FromMilliseconds(150);

    [Setting("Time constant of the readouts' currents, and of the trace H", Max = 60)]
    public TimeSpan ReadoutSynapseTau { get; init; } = TimeSpan.FromMilliseconds(50);

    [Setting("Time constant of the readouts, and of the trace G; several are dealt out among the neurons", Max = 60)]
    public IReadOnlyList<TimeSpan> ReadoutTau { get; init; } = Milliseconds(0, 60, 150, 400);

    [Setting("What a spike does to its membrane")]
    public MembraneReset Reset { get; init; }

    [Setting("Whether inputs are counts or standardised")]
    public InputScaling Inputs { get; init; } = InputScaling.Standardised;

    [Setting("Size of the learning steps", Max = 1e4)]
    public double Rate { get; init; } = 10;

    [Setting("Size of the readouts' own steps; 0 keeps them fixed", Max = 1)]
    public double ReadoutRate { get; init; } = 5e-4;

    [Setting("Size of the random readout weights, times the square root of the layer's size", Min = 0.001, Max = 1000)]
    public double ReadoutGain { get; init; } = 1.2;

    [Setting("Size of the first random weights, times the square root of the number of inputs", Max = 1000)]
    public double WeightGain { get; init; } = 0.3;

    [Setting("Steepness of the fast sigmoid that stands in for a spike's derivative", Max = 1000)]
    public double SurrogateSlope { get; init; } = 1;

    [Setting("The longest span over which learned weights are averaged into those that predict; 0 predicts with the learner")]
    public TimeSpan Average { get; init; } = TimeSpan.FromSeconds(600);

    [Setting("Share of the channels that the learner loses at any moment; needs an average", Max = 0.9)]
    public double InputDropout { get; init; } = 0.2;

    [Setting("Share of each hidden weight that is lost in 50 ms of learning", Max = 0.01)]
    public double WeightDecay { get; init; } = 1e-5;

    public override InputScaling InputScaling => Inputs;

    public override TrainingSchedule Schedule => new(Epochs: 30, Patience: 8);

    public override string RateKey => "rate";

    public override IDecoder Create(DecoderContext context) => new LocalLearningDecoder(this, context);
}
