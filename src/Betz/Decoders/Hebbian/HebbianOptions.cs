using Betz.Decoders.Integer;
using Betz.Neurons;
using Betz.Settings;

namespace Betz.Decoders.Hebbian;

internal enum HebbianMode
{
    Online,
    Batched,
}

internal enum HebbianForm
{
    Windowed,
    PerSynapse,
}

internal enum ErrorRule
{
    ThreeFactor,
    Delta,
}

internal enum RmsScope
{
    Full,
    Partial,
    None,
}

internal enum TraceTimescale
{
    Dual,
    Fast,
    Slow,
    Medium,
}

internal enum UpdateTimescale
{
    Dual,
    Fast,
    Slow,
    Frozen,
}

/// <summary>The settings of the dual-timescale Hebbian decoder (Nallani and Shah 2026), and its ablations.</summary>
internal sealed record HebbianOptions : DecoderOptions, IQuantizable
{
    [Setting("Neurons in the recurrent layer and in the second layer.", Min = 1, Max = 16384)]
    public IReadOnlyList<int> Hidden { get; init; } = [256, 128];

    [Setting("Rate of the update at every bin.", Max = 1)]
    public double FastRate { get; init; } = 1e-4;

    [Setting("Rate of the consolidation at the end of each window.", Max = 1)]
    public double SlowRate { get; init; } = 1e-5;

    [Setting("Time constant of the fast eligibility trace.")]
    public TimeSpan FastTau { get; init; } = TimeSpan.FromMilliseconds(60);

    [Setting("Time constant of the slow eligibility trace.")]
    public TimeSpan SlowTau { get; init; } = TimeSpan.FromMilliseconds(560);

    [Setting("Share of the fast trace in the combined trace.", Max = 1)]
    public double Mix { get; init; } = 0.8;

    [Setting("Learning steps from one consolidation to the next (K).", Min = 1, Max = 10000)]
    public int Window { get; init; } = 50;

    [Setting("Momentum of the accumulator that is consolidated.", Max = 1)]
    public double Momentum { get; init; } = 0.9;

    [Setting("Norm above which a neuron's incoming weights are halved.", Min = 0.001, Max = 1000)]
    public double Cap { get; init; } = 6;

    [Setting("Share of a hidden membrane potential that is left after one bin.", Max = 1)]
    public double Beta { get; init; } = 0.7;

    [Setting("Share of the output that is left after one bin.", Max = 0.999)]
    public double OutputBeta { get; init; } = 0.5;

    [Setting("Potential above which a hidden neuron fires.", Min = 0.001, Max = 1000)]
    public double Threshold { get; init; } = 1;

    [Setting(Lif.ResetHelp)]
    public SpikeReset Reset { get; init; }

    [Setting(Lif.ResetValueHelp, Min = -1000, Max = 1000)]
    public double ResetValue { get; init; }

    [Setting("Steepness of the fast-sigmoid sensitivity.", Max = 1000)]
    public double SurrogateSlope { get; init; } = 8;

    [Setting("Train on one stream bin by bin, or on batches of short sequences.")]
    public HebbianMode Mode { get; init; }

    [Setting("Sequences whose updates are averaged, in batched mode.", Min = 1, Max = 1024)]
    public int Batch { get; init; } = 32;

    [Setting("Bins in a sequence, in batched mode.", Min = 1, Max = 10000)]
    public int Sequence { get; init; } = 10;

    [Setting("How the rule is computed; both give the same result. Batched mode is always per synapse.")]
    public HebbianForm Form { get; init; }

    [Setting("Gate errors by each neuron's sensitivity, or leave them ungated as in the delta rule.")]
    public ErrorRule Rule { get; init; }

    [Setting("Whether the first layer feeds back on itself.")]
    public bool Recurrent { get; init; } = true;

    [Setting("Normalise all errors and presynaptic activity, the output error alone, or nothing.")]
    public RmsScope Rms { get; init; }

    [Setting("Take the running inverse square roots from a 256-entry table.")]
    public bool RmsTable { get; init; }

    [Setting("Both traces, one of them, or one at the geometric mean of their time constants.")]
    public TraceTimescale Traces { get; init; }

    [Setting("Both weight updates, one of them, or none.")]
    public UpdateTimescale Updates { get; init; }

    [Setting("Keep traces per presynaptic neuron instead of per synapse.")]
    public bool Factorised { get; init; }

    /// <summary>How long training goes on; the paper's presets each have their own.</summary>
    public TrainingSchedule Passes { get; init; } = new(Epochs: 20, Patience: 10);

    public override TrainingSchedule Schedule => Passes;

    public override InputScaling InputScaling => InputScaling.Raw;

    public override string RateKey => "fast_rate";

    public override void Validate()
    {
        if (Hidden.Count != 2)
        {
            throw new InvalidInputException(
                $"hebbian has two hidden layers, but 'hidden' lists {Hidden.Count}. Give two sizes, such as hidden=256,128.");
        }
    }

    public override IDecoder Create(DecoderContext context) =>
        Mode == HebbianMode.Batched ? new BatchedHebbianDecoder(this, context) : new HebbianDecoder(this, context);

    public IntegerDecoder CreateInteger(DecoderContext context) => new IntegerHebbian(this, context);
}
