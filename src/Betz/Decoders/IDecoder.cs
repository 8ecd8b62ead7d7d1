using Betz.State;

namespace Betz.Decoders;

/// <summary>Turns one bin of scaled inputs into scaled outputs. An instance belongs to one thread at a time.</summary>
public interface IDecoder
{
    /// <summary>All that the decoder remembers. Restoring it must be enough to continue identically.</summary>
    DecoderState State { get; }

    /// <summary>Whether learning has diverged in a way that leaves every value finite.</summary>
    internal bool HasRunAway => false;

    /// <summary>Advances by one bin, without allocating. Inputs are finite.</summary>
    void Predict(ReadOnlySpan<float> input, Span<float> output);

    /// <summary>Forgets recent inputs and keeps what was learned.</summary>
    void Reset() => State.ClearActivity();
}

/// <summary>A decoder that can learn at every bin from the output that it should have given.</summary>
public interface ITargetLearner : IDecoder
{
    /// <summary>
    /// Learns from the bin that was predicted last, without allocating. It is called at most once per prediction, and any
    /// bin may go without it. Targets are finite.
    /// </summary>
    void Learn(ReadOnlySpan<float> target);
}

/// <summary>A decoder that makes a choice on each axis, and learns only from being told whether it was right.</summary>
public interface IRewardLearner : IDecoder
{
    /// <summary>Whether a prediction may try a choice other than the best. It starts off, and is no part of the state.</summary>
    bool Explores { get; set; }

    /// <summary>
    /// The scaled targets for which the last choice on an axis was right: from Low up to, but not including, High.
    /// </summary>
    (float Low, float High) Choice(int axis);

    /// <summary>
    /// Learns from the bin that was predicted last, without allocating. It is called at most once per prediction, and any
    /// bin may go without it. Each reward is 0 or 1, or NaN where it is missing.
    /// </summary>
    void Reward(ReadOnlySpan<float> rewardByAxis);
}
