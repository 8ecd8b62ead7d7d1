using Betz.Numerics;

namespace Betz.Teaching;

/// <summary>The labels of the latest samples, from which each bin gets its own.</summary>
internal sealed class SampleLabels(int capacity, int outputs)
{
    private readonly LabelKind[] kinds = new LabelKind[capacity];
    private readonly long[] completedBins = new long[capacity];
    private readonly float[] values = new float[capacity * outputs];

    /// <summary>A target that lacks any output is none, and so is a reward that lacks all.</summary>
    public static bool IsKnown(LabelKind kind, ReadOnlySpan<float> label) =>
        kind == LabelKind.Target ? Finite.All(label) : kind == LabelKind.Reward && label.ContainsAnyExcept(float.NaN);

    /// <summary>Makes room for a new sample, which may have completed a bin.</summary>
    public void Open(long sample, long? completedBin)
    {
        kinds[Slot(sample)] = LabelKind.None;
        completedBins[Slot(sample)] = completedBin ?? -1;
    }

    public long? BinCompletedBy(long sample) => completedBins[Slot(sample)] is >= 0 and var bin ? bin : null;

    public bool Has(long sample) => kinds[Slot(sample)] != LabelKind.None;

    public void Put(long sample, LabelKind kind, ReadOnlySpan<float> label)
    {
        kinds[Slot(sample)] = kind;
        label.CopyTo(Label(sample));
    }

    /// <summary>
    /// Gives a bin the reward of its last sample, or else the mean of its samples' targets, as a file's bins get.
    /// </summary>
    public void Gather(RunBin bin, int span)
    {
        if (span == 1 || kinds[Slot(bin.LastSample)] == LabelKind.Reward)
        {
            bin.LabelKind = kinds[Slot(bin.LastSample)];
            Label(bin.LastSample).CopyTo(bin.Label);
            return;
        }

        for (var o = 0; o < outputs; o++)
        {
            bin.Label[o] = MeanTarget(o, bin.LastSample - span + 1, bin.LastSample);
        }

        bin.LabelKind = Finite.All(bin.Label) ? LabelKind.Target : LabelKind.None;
    }

    private float MeanTarget(int output, long first, long last)
    {
        var sum = 0.0;
        var count = 0;
        for (var sample = first; sample <= last; sample++)
        {
            if (kinds[Slot(sample)] == LabelKind.Target)
            {
                sum += Label(sample)[output];
                count++;
            }
        }

        return (float)(sum / count);
    }

    private int Slot(long sample) => (int)(sample % kinds.Length);

    private Span<float> Label(long sample) => values.AsSpan(Slot(sample) * outputs, outputs);
}
