namespace Betz.Evaluation;

/// <summary>How often the class with the highest output was the true one.</summary>
public sealed class ClassScore
{
    private readonly (int Label, int Decoded)[] answers;

    internal ClassScore(IReadOnlyList<string> names, (int Label, int Decoded)[] answers, bool countsTrials)
    {
        this.answers = answers;
        Names = names;
        CountsTrials = countsTrials;
    }

    /// <summary>The classes, in the order of the outputs.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Counts, with a row for each true class and a column for each decoded one.</summary>
    public IReadOnlyList<IReadOnlyList<long>> Confusion => field ??= Tally();

    /// <summary>Whether trials are counted and not bins: each by its summed outputs, if each has one class.</summary>
    public bool CountsTrials { get; }

    /// <summary>The share that was decoded rightly.</summary>
    public double Accuracy => answers.Count(answer => answer.Label == answer.Decoded) / (double)Count;

    /// <summary>The accuracy of always answering with the most frequent class.</summary>
    public double Chance => Confusion.Max(row => row.Sum()) / (double)Count;

    internal int Count => answers.Length;

    /// <summary>Adds up the counts. Bins and trials cannot be added, so a mixture has no score.</summary>
    internal static ClassScore? Pooled(IReadOnlyList<ClassScore?> scores) =>
        scores[0] is { } first && scores.All(score => score?.CountsTrials == first.CountsTrials)
            ? new ClassScore(first.Names, [.. scores.SelectMany(score => score!.answers)], first.CountsTrials)
            : null;

    private long[][] Tally()
    {
        long[][] counts = [.. Names.Select(_ => new long[Names.Count])];
        foreach (var (label, decoded) in answers)
        {
            counts[label][decoded]++;
        }

        return counts;
    }
}
