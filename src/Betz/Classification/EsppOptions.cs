namespace Betz.Classification;

/// <summary>The settings of an <see cref="EsppClassifier"/>. Times are in steps of the sequence.</summary>
public sealed record EsppOptions
{
    /// <summary>The number of spiking neurons, and so of features.</summary>
    public int Neurons { get; init; } = 64;

    /// <summary>The learning rate η. At 0 the weights stay random, and only the thresholds adapt.</summary>
    public double Rate { get; init; } = 0.02;

    /// <summary>The share of a membrane, and of an input's trace, that is left after one step.</summary>
    public double Decay { get; init; } = 0.9;

    /// <summary>The share of steps in which each neuron should fire; its threshold adapts towards that.</summary>
    public double Activity { get; init; } = 0.075;

    /// <summary>Times the mean input, the similarity that a sequence should reach with one of its own class.</summary>
    public double SameMargin { get; init; } = 2;

    /// <summary>Times the mean input, the similarity that a sequence should not exceed with one of another class.</summary>
    public double OtherMargin { get; init; } = 0.25;

    /// <summary>Steps whose mean input is no more than this teach nothing.</summary>
    public double LeastInput { get; init; } = 0.02;

    /// <summary>Fixes all randomness.</summary>
    public long Seed { get; init; }

    internal void Validate()
    {
        if (Neurons is < 1 or > 8192 || Decay is not (>= 0 and < 1) || Activity is not (> 0 and < 1))
        {
            throw new InvalidInputException(
                "ESPP takes 1 to 8192 neurons, a decay from 0 to below 1, and an activity between 0 and 1.");
        }

        if (new[] { Rate, SameMargin, OtherMargin, LeastInput }.Any(value => value is not (>= 0 and <= 1000)))
        {
            throw new InvalidInputException("ESPP's rate, margins and least input must each be from 0 to 1000.");
        }
    }
}
