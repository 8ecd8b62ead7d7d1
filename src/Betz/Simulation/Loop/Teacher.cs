using Betz.Models;
using Betz.Numerics;
using Betz.Running;

namespace Betz.Simulation.Loop;

/// <summary>The shares of rewards that never arrive, and of those arriving that are flipped.</summary>
internal readonly record struct RewardFaults(double Missing, double Wrong);

/// <summary>Gives a model what it learns from after each step: rewards if it takes them, or else the intended velocity.</summary>
internal sealed class Teacher(RewardFaults faults, long seed)
{
    private readonly Rng rng = new(seed);
    private readonly float[] rewards = new float[2];

    public static bool CanTeach(Model model) => model.CanLearn || model.CanLearnFromReward;

    public void Teach(Runner runner, ReadOnlySpan<float> intended)
    {
        if (runner.Model.CanLearnFromReward)
        {
            runner.Model.Judge(intended, rewards);
            Spoil(rewards);
            runner.Reward(rewards);
        }
        else
        {
            runner.Teach(intended);
        }
    }

    /// <summary>A step's feedback is lost as a whole, while each axis is misjudged on its own.</summary>
    public void Spoil(Span<float> rewardByAxis)
    {
        var missing = rng.NextDouble() < faults.Missing;
        foreach (ref var reward in rewardByAxis)
        {
            reward = missing ? float.NaN : rng.NextDouble() < faults.Wrong ? 1 - reward : reward;
        }
    }
}
