using System.Numerics.Tensors;
using Betz.Decoders.Networks;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Reward;

/// <summary>A <see cref="ClassDecoder"/> that explores, and goes on learning from reward by a rule.</summary>
internal sealed class RewardDecoder : ClassDecoder, IRewardLearner, ITrialKeeper
{
    private readonly IRewardRule rule;
    private readonly float exploration;
    private readonly PlasticLayers layers;
    private readonly Rng random;
    private readonly int[] chosen;
    private readonly float[] chance;
    private readonly float[] odds;
    private readonly float[] feedback;

    public RewardDecoder(NetworkDecoder network, ClassGrid grid, RewardOptions options, DecoderContext context)
        : base(network, grid)
    {
        (rule, exploration) = (options.Rule, (float)options.Exploration);
        layers = new PlasticLayers(network, options, context);
        random = State.Rng("exploration", ~context.Seed);
        chosen = State.Indices("chosen", grid.Axes, grid.Classes, StateRole.Activity);
        chance = State.Array<float>("chance", grid.Axes, StateRole.Activity);
        odds = State.Array<float>("odds", grid.Classes, StateRole.Scratch);
        feedback = State.Array<float>("feedback", grid.Axes * grid.Classes, StateRole.Scratch);
    }

    public bool Explores { get; set; }

    public (float Low, float High) Choice(int axis) => Grid.Bounds(axis, chosen[axis]);

    public override void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        base.Predict(input, output);
        layers.Remember();
    }

    public void Reward(ReadOnlySpan<float> rewardByAxis)
    {
        feedback.AsSpan().Clear();
        for (var axis = 0; axis < rewardByAxis.Length; axis++)
        {
            if (!float.IsNaN(rewardByAxis[axis]))
            {
                var outcome = new Outcome(base.Choose(axis), chosen[axis], chance[axis], rewardByAxis[axis]);
                rule.Credit(Scores(axis), outcome, feedback.AsSpan(axis * Grid.Classes, Grid.Classes));
            }
        }

        layers.Learn(feedback);
    }

    public void SaveTrial(Span<float> trial)
    {
        TensorPrimitives.ConvertChecked<int, float>(chosen, trial);
        chance.CopyTo(trial[chosen.Length..]);
    }

    public void AdoptTrial(ReadOnlySpan<float> trial)
    {
        TensorPrimitives.ConvertChecked<float, int>(trial[..chosen.Length], chosen);
        trial[chosen.Length..].CopyTo(chance);
    }

    // Equation 4: P(c) = (1 − ε) [c is best] + ε q(c).
    protected override int Choose(int axis)
    {
        var best = base.Choose(axis);
        (chosen[axis], chance[axis]) = (best, 1);
        if (!Explores)
        {
            return best;
        }

        rule.Explore(Scores(axis), odds);
        TensorPrimitives.Multiply(odds, exploration, odds);
        odds[best] += 1 - exploration;
        var drawn = Draw(best);
        (chosen[axis], chance[axis]) = (drawn, odds[drawn]);
        return drawn;
    }

    private int Draw(int afterRounding)
    {
        var left = random.NextDouble();
        for (var c = 0; c < odds.Length; c++)
        {
            left -= odds[c];
            if (left < 0)
            {
                return c;
            }
        }

        return afterRounding;
    }
}
