using Betz.Decoders.Integer;
using Betz.Settings;

namespace Betz.Decoders.Recurrent;

internal enum RsnnMode
{
    Supervised,
    Reward,
    SelfSupervised,
}

internal enum RsnnCredit
{
    Neuron,
    Scalar,
}

internal sealed record RsnnOptions : RecurrentOptions, IQuantizable
{
    public static IReadOnlyDictionary<string, RsnnOptions> Presets { get; } = new Dictionary<string, RsnnOptions>
    {
        ["paper"] = new() { Credit = RsnnCredit.Scalar, InputRate = 0, InputGain = 1, Regularisation = 0 },
    };

    [Setting("What the spiking layer learns from: targets, reward, or its forecast of the next input")]
    public RsnnMode Mode { get; init; }

    [Setting("Whether each neuron has its own share of the error, or all recurrent synapses get the mean error")]
    public RsnnCredit Credit { get; init; }

    [Setting("Time constant of the fast trace", Max = 60)]
    public TimeSpan FastTau { get; init; } = TimeSpan.FromMilliseconds(100);

    [Setting("Time constant of the slow trace", Max = 60)]
    public TimeSpan SlowTau { get; init; } = TimeSpan.FromMilliseconds(700);

    [Setting("Weight of the fast trace", Max = 1)]
    public double Alpha { get; init; } = 0.7;

    [Setting("Weight of the slow trace", Max = 1)]
    public double Beta { get; init; } = 0.3;

    [Setting("Whether weight moves from the slow trace to the fast one while errors are above their usual level")]
    public bool AdaptiveMix { get; init; }

    [Setting("Time constant of a filter on the error that the spiking layer learns from; 0 is none", Max = 60)]
    public TimeSpan ErrorTau { get; init; }

    [Setting("In reward mode, the spread of the trial outputs, in standard deviations of the target", Min = 0.01, Max = 10)]
    public double Exploration { get; init; } = 0.8;

    [Setting("In reward mode, how near an output must be to count as right, in standard deviations", Min = 0.01, Max = 10)]
    public double Tolerance { get; init; } = 1.4;

    public IntegerDecoder CreateInteger(DecoderContext context) => new IntegerRsnn(this, context);

    public override IDecoder Create(DecoderContext context)
    {
        var network = new RecurrentNetwork(this, context, layer => new DualTraceRule(layer, this, context));

        // Every mode has these, so that a model trained on targets can go on from reward.
        var explorer = new Explorer(this, context);
        return Mode switch
        {
            RsnnMode.Reward => new RewardedDecoder(network, explorer),
            RsnnMode.SelfSupervised => new SelfSupervisedDecoder(network, context),
            _ => new SupervisedDecoder(network),
        };
    }
}
