using Betz.Encoders;
using Betz.Settings;

namespace Betz.Decoders;

/// <summary>How a model scales inputs before its decoder sees them.</summary>
internal enum InputScaling
{
    /// <summary>Counts as they are, so that a silent channel stays zero.</summary>
    Raw,

    /// <summary>Each channel less its mean, over its spread.</summary>
    Standardised,

    /// <summary>Exactly as given, and never tracked, for a network that was trained elsewhere.</summary>
    None,
}

/// <summary>
/// The settings of one kind of decoder. Each property with a <see cref="SettingAttribute"/> is a <c>--set</c> key, under its
/// name in snake case, and is stored in checkpoints.
/// </summary>
internal abstract record DecoderOptions
{
    /// <summary>
    /// What turns the inputs into spikes before they are scaled. The model applies it; no decoder needs to know.
    /// </summary>
    public EncoderChoice? Encoder { get; init; }

    /// <summary>Whether the model runs the decoder's integer twin, which scales its own inputs.</summary>
    public bool IsInteger { get; init; }

    public virtual InputScaling InputScaling => InputScaling.Standardised;

    /// <summary>How long training goes on unless the user says otherwise.</summary>
    public virtual TrainingSchedule Schedule => new(Epochs: 1, Patience: 1);

    /// <summary>Whether training solves for the weights, so that earlier ones play no part.</summary>
    public virtual bool IsClosedForm => false;

    /// <summary>The key to lower when training diverges.</summary>
    public virtual string? RateKey => null;

    /// <summary>The key to raise for steadier weights, in a decoder that has no learning rate.</summary>
    public virtual string? MemoryKey => null;

    /// <summary>The key that sets how hard the neurons are driven, in a decoder whose learning does not.</summary>
    public virtual string? DriveKey => null;

    /// <summary>Declares a latency; null for a decoder whose prediction is for the bin that it was just given.</summary>
    public virtual DecoderTiming? TimingAt(double binSeconds) => null;

    /// <summary>Refuses, with <see cref="InvalidInputException"/>, values that are in range but do not fit together.</summary>
    public virtual void Validate()
    {
    }

    /// <summary>Refuses training data whose longest unbroken stretch is too short, with no need to build the decoder.</summary>
    public virtual void RequireStretch(int longestBins, double binSeconds)
    {
    }

    /// <summary>Builds an untrained decoder.</summary>
    public abstract IDecoder Create(DecoderContext context);

    protected static TimeSpan[] Milliseconds(params int[] each) => Array.ConvertAll(each, ms => TimeSpan.FromMilliseconds(ms));
}

/// <summary>At most <paramref name="Epochs"/> passes, and at most <paramref name="Patience"/> since the best one.</summary>
internal readonly record struct TrainingSchedule(int Epochs, int Patience);
