namespace Betz.Evaluation;

/// <summary>What has become of a channel since training. Where several hold, it is the first of them.</summary>
public enum ChannelStatus
{
    /// <summary>No change that the recording can show.</summary>
    Ok,

    /// <summary>It is flat or missing, or fires at under a fiftieth of its rate.</summary>
    Silent,

    /// <summary>Its rate is over 2.5 times what it was, or two spreads higher.</summary>
    RateUp,

    /// <summary>Its rate is under 0.4 times what it was, or two spreads lower.</summary>
    RateDown,

    /// <summary>It prefers another direction of movement, or has gained or lost its preference.</summary>
    TuningChanged,
}

/// <summary>One channel of a recording, held against the model's training.</summary>
public sealed class ChannelReport
{
    internal ChannelReport(ChannelStatus state, double rateRatio, double tuningChange, double reliance) =>
        (State, RateRatio, TuningChange, Reliance) = (state, rateRatio, tuningChange, reliance);

    /// <summary>What has become of it.</summary>
    public ChannelStatus State { get; }

    /// <summary>Its mean over that in training; for a signal that goes below zero, the same of its spread.</summary>
    public double RateRatio { get; }

    /// <summary>
    /// The difference between its tuning now and in training, over the stronger of them: 0 is the same, 1 gained, lost or turned
    /// by 60°, and 2 reversed. NaN if the recording has no targets, the model holds no tuning, or the channel is silent.
    /// </summary>
    public double TuningChange { get; }

    /// <summary>How far the output moves when it rises by its spread in training, as a share of all channels' sum.</summary>
    public double Reliance { get; }
}
