using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Teaching;

namespace Betz.Training;

/// <summary>A bounded stretch of a running session's bins, with their labels and what was served for them.</summary>
internal sealed class CalibrationBlock
{
    /// <summary>A block ends early once its labels have stopped for this long.</summary>
    private const double LongestPauseSeconds = 10;

    private readonly Model model;
    private readonly CursorTeacher? teacher;
    private readonly int wanted, capacity;
    private readonly float[] inputs, targets, served;
    private readonly bool[] restarts;
    private int bins, lastLabelled;

    /// <summary>Has room for as many bins again without a label, such as those between trials.</summary>
    public CalibrationBlock(Model model, CursorTeacher? teacher, int labelledBins)
    {
        this.model = model;
        this.teacher = teacher;
        wanted = labelledBins;
        capacity = 2 * labelledBins;
        inputs = new float[capacity * model.Channels];
        targets = new float[capacity * model.Outputs];
        served = new float[capacity * model.Outputs];
        restarts = new bool[capacity];
    }

    public int Labelled { get; private set; }

    public bool IsOver => Labelled == wanted || bins == capacity
        || (Labelled > 0 && (bins - lastLabelled) * model.BinSeconds > LongestPauseSeconds);

    public void Add(RunBin bin)
    {
        var target = Row(targets, bins);
        var isLabelled = bin.Is(BinFacts.Sound) && TryLabel(bin, target);
        if (!isLabelled && Labelled == 0)
        {
            return;
        }

        if (!isLabelled)
        {
            target.Fill(float.NaN);
        }

        // A channel that is left out is constant, which training passes over.
        var input = inputs.AsSpan(bins * model.Channels, model.Channels);
        for (var c = 0; c < input.Length; c++)
        {
            input[c] = float.IsNaN(bin.Seen[c]) && bin.Is(BinFacts.LeavesOut) ? 0 : bin.Seen[c];
        }

        bin.Prediction.CopyTo(Row(served, bins));
        restarts[bins++] = bin.Is(BinFacts.Restarts);
        Labelled += isLabelled ? 1 : 0;
        lastLabelled = isLabelled ? bins : lastLabelled;
    }

    /// <summary>The bins up to the last label, split as any recording is.</summary>
    public Recording ToRecording() => new(
        inputs[..(lastLabelled * model.Channels)], model.Channels, targets[..(lastLabelled * model.Outputs)], model.Outputs,
        model.BinSeconds)
    {
        TargetNames = model.OutputNames,
        Restarts = [.. Enumerable.Range(1, Math.Max(0, lastLabelled - 1)).Where(bin => restarts[bin])],
    };

    /// <summary>The score of what was served in the test part, each bin of which was predicted before it could teach.</summary>
    public Score ServedScore(Recording recording)
    {
        var keeper = new ScoreKeeper(model.Outputs);
        var test = recording.Split.Test;
        foreach (var bin in Enumerable.Range(test.Start, test.Length).Where(recording.IsValid))
        {
            keeper.Add(recording.Target(bin), Row(served, bin));
        }

        return keeper.ToScore();
    }

    private bool TryLabel(RunBin bin, Span<float> target)
    {
        if (!bin.Target.IsEmpty)
        {
            bin.Target.CopyTo(target);
            return true;
        }

        // A goal says nothing of when to click, so such a model needs its targets.
        return model.Output.Click is null && teacher?.TryIntend(bin, target) == true;
    }

    private Span<float> Row(float[] values, int bin) => values.AsSpan(bin * model.Outputs, model.Outputs);
}
