using Betz.Numerics;

namespace Betz.Recordings;

/// <summary>Binned inputs, and optionally the targets that go with them. A missing value is NaN.</summary>
public sealed class Recording
{
    private readonly float[] inputs;
    private readonly float[] targets;
    private float[] cursors = [], goals = [];

    /// <summary>Wraps two arrays laid out bin after bin, without copying them.</summary>
    /// <param name="inputs">One value per channel and bin.</param>
    /// <param name="channels">The number of input channels.</param>
    /// <param name="targets">One value per output and bin; empty when there are no targets.</param>
    /// <param name="outputs">The number of target columns; 0 when there are no targets.</param>
    /// <param name="binSeconds">The time from one bin to the next.</param>
    public Recording(float[] inputs, int channels, float[] targets, int outputs, double binSeconds)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(channels);
        ArgumentOutOfRangeException.ThrowIfNegative(outputs);
        if (!double.IsFinite(binSeconds) || binSeconds <= 0)
        {
            throw new InvalidInputException("The bin width must be a positive time, such as 50 ms.");
        }

        Bins = inputs.Length / channels;
        if (inputs.Length % channels != 0 || targets.Length != (long)Bins * outputs)
        {
            throw new InvalidInputException(
                $"{inputs.Length} input values in {channels} channels and {targets.Length} target values in {outputs} " +
                "columns are not the same whole number of bins. Give one row of each per bin.");
        }

        (this.inputs, this.targets) = (inputs, targets);
        (Channels, Outputs, BinSeconds) = (channels, outputs, binSeconds);
        Split = Split.Usual(Bins);
        ChannelNames = [.. Enumerable.Range(1, channels).Select(n => $"input_{n}")];
        TargetNames = [.. Enumerable.Range(1, outputs).Select(n => $"output_{n}")];
    }

    /// <summary>The number of bins.</summary>
    public int Bins { get; }

    /// <summary>The number of input channels.</summary>
    public int Channels { get; }

    /// <summary>The number of target columns; 0 when the recording has no targets.</summary>
    public int Outputs { get; }

    /// <summary>The time from one bin to the next.</summary>
    public double BinSeconds { get; }

    /// <summary>The parts for training, validation and test; by default 70/15/15 in time order.</summary>
    public Split Split { get; init; }

    /// <summary>One name per input channel.</summary>
    public IReadOnlyList<string> ChannelNames { get; init; }

    /// <summary>One name per target column.</summary>
    public IReadOnlyList<string> TargetNames { get; init; }

    /// <summary>The bins of each trial, in order. Folds keep trials whole, and each gets a score of its own.</summary>
    /// <exception cref="InvalidInputException">They overlap, or lie outside the recording.</exception>
    public IReadOnlyList<BinRange> Trials
    {
        get;
        init
        {
            TrialRanges.Require(value, Bins);
            field = value;
        }
    } = [];

    /// <summary>Whether each target is a class, 1 while it holds and otherwise 0. <see cref="TargetNames"/> names them.</summary>
    public bool HasClasses { get; internal init; }

    /// <summary>Where the trials were moved, the number that each had, from 1.</summary>
    internal int[]? TrialNumbers { get; init; }

    /// <summary>Each bin's time in seconds on the file's clock; null when time runs evenly from 0.</summary>
    internal double[]? Times { get; init; }

    /// <summary>The bins, in rising order, that do not follow on from the one before. Activity is reset there.</summary>
    internal int[] Restarts { get; init; } = [];

    /// <summary>The values in a position of the cursor; 0 if the recording has none.</summary>
    internal int CursorAxes => cursors.Length / Math.Max(1, Bins);

    /// <summary>A recording whose targets are classes, with a split that keeps any trials whole.</summary>
    /// <param name="inputs">One value per channel and bin.</param>
    /// <param name="channels">The number of input channels.</param>
    /// <param name="labels">The class of each bin; null where it has none.</param>
    /// <param name="binSeconds">The time from one bin to the next.</param>
    /// <param name="trials">The bins of each trial, if there are any.</param>
    /// <param name="classes">A trained model's output names; by default, the labels in order. Other labels are missing.</param>
    /// <exception cref="InvalidInputException">The lengths differ, or there are too few or too many classes.</exception>
    public static Recording OfClasses(
        float[] inputs, int channels, IReadOnlyList<string?> labels, double binSeconds,
        IReadOnlyList<BinRange>? trials = null, IReadOnlyList<string>? classes = null)
    {
        var names = classes ?? ClassLabels.In(labels);
        float[] targets =
            [.. labels.SelectMany(label => names.Select(name => name == label ? 1 : names.Contains(label) ? 0 : float.NaN))];
        var usual = Split.Usual(labels.Count);
        return new Recording(inputs, channels, targets, names.Count, binSeconds)
        {
            TargetNames = names,
            HasClasses = true,
            Trials = trials ?? [],
            Split = trials?.Between(usual) ?? usual,
        };
    }

    /// <summary>The same recording with the cursor's position in each bin, to adapt from. Nothing is copied.</summary>
    /// <param name="cursor">One to three values a bin; NaN where unknown.</param>
    /// <param name="goal">As many for its goal, if any is known.</param>
    public Recording WithCursor(float[] cursor, float[]? goal = null)
    {
        if (cursor.Length % Math.Max(1, Bins) != 0 || (goal ?? cursor).Length != cursor.Length)
        {
            throw new InvalidInputException($"Give the cursor, and its goal if any, one row for each of the {Bins} bins.");
        }

        var copy = (Recording)MemberwiseClone();
        copy.cursors = cursor;
        copy.goals = goal ?? [];
        return copy;
    }

    internal ReadOnlySpan<float> Cursor(int bin) => cursors.AsSpan(bin * CursorAxes, CursorAxes);

    internal ReadOnlySpan<float> Goal(int bin) => goals.Length == 0 ? [] : goals.AsSpan(bin * CursorAxes, CursorAxes);

    /// <summary>The inputs of one bin.</summary>
    public ReadOnlySpan<float> Input(int bin) => inputs.AsSpan(bin * Channels, Channels);

    /// <summary>The targets of one bin.</summary>
    public ReadOnlySpan<float> Target(int bin) => targets.AsSpan(bin * Outputs, Outputs);

    /// <summary>Whether none of the bin's values is missing. Other bins are neither learned from nor scored.</summary>
    public bool IsValid(int bin) => Finite.All(Input(bin)) && Finite.All(Target(bin));

    /// <summary>The time of a bin in seconds.</summary>
    public double TimeOf(int bin) => Times?[bin] ?? bin * BinSeconds;

    internal int TrialNumber(int trial) => TrialNumbers?[trial] ?? trial + 1;

    internal int ValidBins(BinRange part) => Enumerable.Range(part.Start, part.Length).Count(IsValid);

    internal void RequirePart(BinRange part)
    {
        if (part.Start < 0 || part.End < part.Start || part.End > Bins)
        {
            throw new InvalidInputException($"Bins {part.Start} to {part.End} are not a part of a recording with {Bins} bins.");
        }
    }

    /// <summary>A part, cut wherever the recording restarts.</summary>
    internal IEnumerable<BinRange> Unbroken(BinRange part)
    {
        int[] edges = [part.Start, .. Restarts.Where(bin => bin > part.Start && bin < part.End), part.End];
        return edges.Zip(edges.Skip(1), (start, end) => new BinRange(start, end)).Where(range => range.Length > 0);
    }

    internal bool RestartsAt(int bin) => Restarts.Length > 0 && Array.BinarySearch(Restarts, bin) >= 0;
}
