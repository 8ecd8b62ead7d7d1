using Betz.Numerics;

namespace Betz.Decoders.Reward;

/// <summary>One axis of one bin: the best class, the one chosen, the probability that it had, and what it earned.</summary>
internal readonly record struct Outcome(int Best, int Chosen, float Chance, float Reward);

/// <summary>How a reward learner explores one axis, and how it turns a reward into feedback for that axis's classes.</summary>
internal interface IRewardRule
{
    /// <summary>Writes the probability of each class, given that the decoder explores.</summary>
    void Explore(ReadOnlySpan<float> scores, Span<float> probabilities);

    /// <summary>Writes how far each class's score should rise. The feedback starts at zero.</summary>
    void Credit(ReadOnlySpan<float> scores, Outcome outcome, Span<float> feedback);
}

/// <summary>Kakade et al. (2008); Zhou and Basu's equation 5. Averaged over the choice, it is the perceptron's update.</summary>
internal sealed class Banditron : IRewardRule
{
    public void Explore(ReadOnlySpan<float> scores, Span<float> probabilities) => probabilities.Fill(1f / scores.Length);

    public void Credit(ReadOnlySpan<float> scores, Outcome outcome, Span<float> feedback)
    {
        feedback[outcome.Chosen] += outcome.Reward / outcome.Chance;
        feedback[outcome.Best] -= 1;
    }
}

/// <summary>Roelfsema and van Ooyen (2005); equation 7. The chosen class alone gets δ = r − p, with p its probability.</summary>
internal sealed class Agrel : IRewardRule
{
    public void Explore(ReadOnlySpan<float> scores, Span<float> probabilities) => Softmax.Of(scores, probabilities);

    public void Credit(ReadOnlySpan<float> scores, Outcome outcome, Span<float> feedback)
    {
        Softmax.Of(scores, feedback);
        var surprise = outcome.Reward - feedback[outcome.Chosen];
        feedback.Clear();
        feedback[outcome.Chosen] = surprise;
    }
}
