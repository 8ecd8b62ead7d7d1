using Betz.Decoders.Networks;
using Betz.Settings;

namespace Betz.Decoders.Reward;

/// <summary>A pretrained <c>dsnn</c> that goes on learning from reward.</summary>
internal abstract record RewardOptions : DsnnOptions
{
    [Setting("How far a second of unit feedback moves a class's score.", Max = 1e4)]
    public double RewardRate { get; init; } = 0.03;

    [Setting("Share of the choices that are drawn at random while it explores.", Max = 1)]
    public double Exploration { get; init; } = 0.01;

    [Setting("Time constant of the activity that a reward is credited to; 0 for the last bin alone.", Max = 3600)]
    public TimeSpan Trace { get; init; } = TimeSpan.FromMilliseconds(100);

    public abstract IRewardRule Rule { get; }

    /// <summary>Whether the hidden layers learn too.</summary>
    public virtual bool LearnsInDepth => false;

    public virtual double DeepRate => 0;

    protected override ClassDecoder Around(NetworkDecoder network, ClassGrid grid, DecoderContext context) =>
        new RewardDecoder(network, grid, this, context);
}

internal sealed record BanditronOptions : RewardOptions
{
    public static BanditronOptions OneLayer { get; } =
        new() { Hidden = [0], OutputTau = TimeSpan.FromMilliseconds(150), Rate = 0.03 };

    public override IRewardRule Rule => new Banditron();
}

internal sealed record AgrelOptions : RewardOptions
{
    public AgrelOptions() => (RewardRate, Exploration, Trace) = (0.3, 0.02, TimeSpan.FromMilliseconds(300));

    [Setting("How far a second of unit feedback moves a hidden neuron's input.", Max = 1e4)]
    public double HiddenRate { get; init; } = 2;

    public override IRewardRule Rule => new Agrel();

    public override bool LearnsInDepth => true;

    public override double DeepRate => HiddenRate;
}
