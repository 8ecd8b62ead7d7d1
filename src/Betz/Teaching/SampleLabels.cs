using Betz.Numerics;

namespace Betz.Teaching;

/// <summary>What the rig has said of the latest samples, from which each bin gets its label.</summary>
internal sealed class SampleLabels(int capacity, int outputs, int dimensions)
{
    private readonly SampleValues targets = new(capacity, outputs), rewards = new(capacity, outputs);
    private readonly SampleValues cursors = new(capacity, dimensions), goals = new(capacity, dimensions);
    private readonly long[] bins = new long[capacity];

    /// <summary>A target that lacks any output is none, and so is a reward that lacks all.</summary>
    public static bool IsKnown(LabelKind kind, ReadOnlySpan<float> label) =>
        kind == LabelKind.Target ? Finite.All(label) : kind == LabelKind.Reward && label.ContainsAnyExcept(float.NaN);

    /// <summary>Makes room for a new sample, which completes a bin or leads up to it.</summary>
    public void Open(long sample, long bin)
    {
        targets.Clear(sample);
        rewards.Clear(sample);
        cursors.Clear(sample);
        goals.Clear(sample);
        bins[sample % capacity] = bin;
    }

    public long BinOf(long sample) => bins[sample % capacity];

    public bool Has(long sample) => targets.Has(sample) || rewards.Has(sample);

    public void Put(long sample, LabelKind kind, ReadOnlySpan<float> label) =>
        label.CopyTo((kind == LabelKind.Target ? targets : rewards)[sample]);

    /// <summary>The two may come apart, from different programs. Either is passed over if it is empty or lacks a value.</summary>
    public void PutPositions(long sample, ReadOnlySpan<float> cursor, ReadOnlySpan<float> goal)
    {
        (Finite.All(cursor) ? cursor : []).CopyTo(cursors[sample]);
        (Finite.All(goal) ? goal : []).CopyTo(goals[sample]);
    }

    public ReadOnlySpan<float> CursorOf(long sample) => cursors[sample];

    /// <summary>
    /// Gives a bin the reward of its last sample, or else the mean of its samples' targets; and their positions.
    /// </summary>
    public void Gather(RunBin bin, int span)
    {
        var last = bin.LastSample;
        bin.LabelKind = rewards.Gather(last, 1, bin.Label) ? LabelKind.Reward
            : targets.Gather(last, span, bin.Label) ? LabelKind.Target
            : LabelKind.None;
        cursors.Gather(last, span, bin.Cursor);
        goals.Gather(last, span, bin.Goal);
    }
}
