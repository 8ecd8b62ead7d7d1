using Betz.Health;
using Betz.Models;

namespace Betz.Teaching;

internal enum LabelKind
{
    None,
    Target,
    Reward,
}

/// <summary>What held for a bin, and what became of it.</summary>
[Flags]
internal enum BinFacts
{
    None = 0,

    /// <summary>Activity was cleared before it.</summary>
    Restarts = 1,

    /// <summary>Earlier weights were put back since the bin before.</summary>
    Restored = 2,
    Frozen = 4,
    Tracked = 8,
    Explored = 16,

    /// <summary>Its only missing channels are those that are left out on purpose.</summary>
    LeavesOut = 32,

    /// <summary>Its label may teach.</summary>
    Teachable = 64,

    /// <summary>It takes no more labels.</summary>
    Concluded = 128,
    Learned = 256,
    Clicked = 512,

    /// <summary>Nothing is wrong with its inputs, whether or not learning is on.</summary>
    Sound = 1024,

    /// <summary>The guard keeps it from all adaptation.</summary>
    Withheld = 2048,

    /// <summary>The input scaling may follow it, were the user not at rest.</summary>
    Trackable = 4096,
}

/// <summary>All that happens to one bin, from its arrival to its lesson.</summary>
internal sealed class RunBin(int channels, int outputs)
{
    private readonly float[] values = new float[channels + (5 * outputs) + (2 * Aligner.MostAxes)];

    /// <summary>The number of the sample that completed it.</summary>
    public long LastSample { get; set; }

    public BinFacts Facts { get; set; }

    public LabelKind LabelKind { get; set; }

    /// <summary>What the guard announced between the bin before and this one's prediction.</summary>
    public GuardTidings Tidings { get; set; }

    /// <summary>The input as the model got it, less what the guard left out. It lasts only until the bin is settled.</summary>
    public float[] Seen { get; set; } = [];

    /// <summary>As the front end gave it, with NaN for a masked channel.</summary>
    public Span<float> Input => values.AsSpan(0, channels);

    public Span<float> Label => values.AsSpan(channels, outputs);

    /// <summary>As the model gave it.</summary>
    public Span<float> Prediction => values.AsSpan(channels + outputs, outputs);

    /// <summary>After the output stage.</summary>
    public Span<float> Output => values.AsSpan(channels + (2 * outputs), outputs);

    /// <summary>What a reward learner tried, which is what a late reward is about.</summary>
    public Span<float> Trial => values.AsSpan(channels + (3 * outputs), 2 * outputs);

    /// <summary>In the screen's units, and NaN where unknown. Only the screen's own axes count, here and in the goal.</summary>
    public Span<float> Cursor => values.AsSpan(channels + (5 * outputs), Aligner.MostAxes);

    public Span<float> Goal => values.AsSpan(^Aligner.MostAxes);

    public ReadOnlySpan<float> Target => LabelKind == LabelKind.Target ? Label : default;

    public bool Is(BinFacts fact) => (Facts & fact) != 0;

    public void Mark(BinFacts fact, bool holds = true) => Facts = holds ? Facts | fact : Facts & ~fact;

    public void CopyFrom(RunBin other)
    {
        LastSample = other.LastSample;
        Facts = other.Facts;
        Tidings = other.Tidings;
        LabelKind = other.LabelKind;
        other.values.CopyTo(values, 0);
    }
}
