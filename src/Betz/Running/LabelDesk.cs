using Betz.Models;
using Betz.Teaching;

namespace Betz.Running;

internal enum LabelFate
{
    /// <summary>Its bin is unknown, has a label already, or is too old.</summary>
    Stale,
    NotLearned,

    /// <summary>It was learned, or will be once its delay is up.</summary>
    Learned,
}

/// <summary>
/// Finds the bin of each label that a runner is given, and concludes every bin in order: at its label, or at its deadline.
/// </summary>
internal sealed class LabelDesk(Runner runner)
{
    private readonly BinQueue queue = runner.Queue;
    private readonly SampleLabels labels = new(runner.OpenSamples, runner.Model.Outputs, runner.Dimensions);

    /// <summary>Is shown each bin as it is concluded.</summary>
    public Action<RunBin>? Collect { get; set; }

    /// <summary>
    /// Whether a label concludes its bin. It does not if labels are late, or if the cursor may still follow it.
    /// </summary>
    public bool LearnsAtOnce => runner.DelayBins == 0 && Stepper.CursorTeacher is null;

    private Stepper Stepper => runner.Stepper;

    public void Open(long sample) => labels.Open(sample, queue.Begun);

    /// <summary>The bin that a recent sample completed, or is to be part of.</summary>
    public long BinOf(long sample) => labels.BinOf(sample);

    public LabelFate Label(LabelKind kind, ReadOnlySpan<float> label, long? number)
    {
        Lengths.Require(label.Length, runner.Model.Outputs, kind == LabelKind.Reward ? "rewards" : "targets");
        if (kind == LabelKind.Reward)
        {
            ModelChecks.RequireRewards(label);
        }

        if (!SampleLabels.IsKnown(kind, label))
        {
            return LabelFate.NotLearned;
        }

        if (runner.Samples == 0 && number is null)
        {
            return !runner.Frozen && Stepper.TeachAwaited(kind, label) ? LabelFate.Learned : LabelFate.Stale;
        }

        var sample = number ?? runner.Samples - 1;
        if (!IsOpen(sample) || labels.Has(sample))
        {
            return LabelFate.Stale;
        }

        labels.Put(sample, kind, label);
        var index = BinOf(sample);
        var completesBin = index >= queue.Settled && index < queue.Predicted && queue[index].LastSample == sample;
        var learns = completesBin && LearnsAtOnce
            ? Conclude(queue[index])
            : (completesBin || kind == LabelKind.Target) && MayTeach(index) && Stepper.LearnsFrom(kind);
        return learns ? LabelFate.Learned : LabelFate.NotLearned;
    }

    public LabelFate Place(ReadOnlySpan<float> cursor, ReadOnlySpan<float> goal, long sample)
    {
        if (Stepper.CursorTeacher is not { } teacher)
        {
            return runner.Dimensions > 0
                ? LabelFate.NotLearned
                : throw new InvalidInputException("A cursor teaches only with `Adapt: cursor`.");
        }

        Lengths.Require(cursor.Length, runner.Dimensions, "coordinates of the cursor");
        Lengths.Require(goal.Length, goal.IsEmpty ? 0 : runner.Dimensions, "coordinates of the goal");
        if (!IsOpen(sample))
        {
            return LabelFate.Stale;
        }

        labels.PutPositions(sample, cursor, goal);
        return MayTeach(BinOf(sample)) && teacher.CanUse(labels.CursorOf(sample)) ? LabelFate.Learned : LabelFate.NotLearned;
    }

    /// <summary>Concludes a bin whose label came before its prediction, as with a decoder that looks ahead.</summary>
    public void ConcludeIfLabelled(RunBin bin)
    {
        if (LearnsAtOnce && labels.Has(bin.LastSample))
        {
            Conclude(bin);
        }
    }

    public void SettleAllBut(int bins)
    {
        for (; queue.Predicted - queue.Settled > bins; queue.Settled++)
        {
            Conclude(queue[queue.Settled]);
        }
    }

    /// <summary>Settles all bins without learning from them.</summary>
    public void Discard()
    {
        for (var index = queue.Settled; index < queue.Predicted; index++)
        {
            queue[index].Mark(BinFacts.Teachable, false);
        }

        SettleAllBut(0);
    }

    private bool Conclude(RunBin bin)
    {
        if (bin.Is(BinFacts.Concluded))
        {
            return false;
        }

        if (runner.Frozen)
        {
            bin.Mark(BinFacts.Frozen);
            bin.Mark(BinFacts.Teachable, false);
        }

        // Many restarts in a row can push a waiting bin's samples out of reach.
        if (bin.LastSample - runner.FrontEnd.Span + 1 >= runner.Samples - runner.OpenSamples)
        {
            labels.Gather(bin, runner.FrontEnd.Span);
        }

        var learned = Stepper.Conclude(bin);
        bin.Mark(BinFacts.Concluded);
        bin.Mark(BinFacts.Learned, learned);
        runner.Tally.Learned += learned ? 1 : 0;
        Collect?.Invoke(bin);
        return learned;
    }

    private bool MayTeach(long index)
    {
        var isWaiting = index >= queue.Predicted
            || (index >= queue.Settled && queue[index].Is(BinFacts.Teachable) && !queue[index].Is(BinFacts.Concluded));
        return isWaiting && !runner.Frozen && Stepper.TakesLessons;
    }

    private bool IsOpen(long sample)
    {
        var lastOfOldestBin = queue.Settled < queue.Begun ? queue[queue.Settled].LastSample : runner.Samples;
        var oldest = Math.Max(runner.Samples - runner.OpenSamples, lastOfOldestBin - runner.FrontEnd.Span + 1);
        return sample >= Math.Max(0, oldest) && sample < runner.Samples;
    }
}
