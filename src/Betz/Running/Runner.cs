using Betz.Evaluation;
using Betz.Health;
using Betz.Models;
using Betz.Numerics;
using Betz.Signals;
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
/// The one way from a rig's samples to the cursor: front end, model, output stage, and then the lesson. Files, the server and
/// the simulator all feed one of these. A step allocates nothing. An instance belongs to one thread at a time.
/// </summary>
public sealed class Runner
{
    private const int MostFallbacksInARow = 3;

    private readonly SampleLabels labels;
    private readonly OutputShaper shaper;
    private readonly float[] prediction;
    private readonly float[] missing;
    private Stepper stepper;
    private volatile bool frozen;
    private volatile Offered? offered;
    private long era;
    private long stepsSinceRestart;
    private bool wasFlushed;

    /// <summary>What has happened since the last bin, for the next to record.</summary>
    private BinFacts news;

    /// <summary>Takes charge of a model as it stands: it is the one that learns, and its switches are set to suit.</summary>
    /// <exception cref="InvalidInputException">The policy does not fit the model.</exception>
    public Runner(Model model, RunPolicy? policy = null)
    {
        Policy = policy ??= new RunPolicy();
        FrontEnd = policy.FrontEndOf(model);
        DelayBins = policy.DelayBinsOf(model, FrontEnd);
        stepper = new Stepper(model, policy);
        var openBins = DelayBins + model.LatencyBins + 2;
        Queue = new BinQueue(openBins + policy.KeptBins, model.Channels, model.Outputs);
        OpenSamples = (openBins * FrontEnd.Stride) + FrontEnd.Span;
        labels = new SampleLabels(OpenSamples, model.Outputs, Dimensions);
        shaper = new OutputShaper(model.Outputs, model.BinSeconds);
        Masked = new ChannelMask(model.Channels);
        prediction = new float[model.Outputs];
        missing = [.. Enumerable.Repeat(float.NaN, model.Channels)];
    }

    /// <summary>The model in use.</summary>
    public Model Model => stepper.Model;

    /// <summary>The number of values in a sample.</summary>
    public int Channels => FrontEnd.Channels;

    /// <summary>How many samples have been pushed, which is the number of the next.</summary>
    public long Samples { get; private set; }

    /// <summary>
    /// Whether all adaptation is stopped. Late labels that are already in are learned first; those still out are stale.
    /// </summary>
    public bool Frozen
    {
        get => frozen;
        set
        {
            if (value && !LearnsAtOnce)
            {
                Settle();
            }

            frozen = value;
            stepper.SetSwitches(adapts: !value);
        }
    }

    /// <summary>The values in a position on the screen; 0 unless it adapts from the cursor.</summary>
    internal int Dimensions => CursorTeacher?.Screen.Dimensions ?? 0;

    internal CursorTeacher? CursorTeacher => stepper.CursorTeacher;

    internal RunPolicy Policy { get; }

    internal FrontEnd FrontEnd { get; }

    internal int DelayBins { get; }

    /// <summary>No sample further back than this can get a label.</summary>
    internal int OpenSamples { get; }

    internal BinQueue Queue { get; }

    internal ChannelMask Masked { get; }

    internal RunTally Tally { get; } = new();

    internal HealthMonitor? Health => stepper.Health;

    internal bool IsLearning => Policy.Adaptation != Adaptation.None && !frozen;

    /// <summary>
    /// Whether a label concludes its bin. It does not if labels are late, or if the cursor may still follow it.
    /// </summary>
    internal bool LearnsAtOnce => DelayBins == 0 && CursorTeacher is null;

    /// <summary>The bin that was predicted last.</summary>
    internal RunBin Latest => Queue[Queue.Predicted - 1];

    /// <summary>Is told what an operator should know, on the runner's thread or that of a recalibration.</summary>
    public Action<string>? Notify { get; set; }

    /// <summary>Is shown each bin once it has its label, or can no longer get one.</summary>
    internal Action<RunBin>? Collect { get; set; }

    /// <summary>Rises whenever the model is put back or replaced.</summary>
    internal long Era => Volatile.Read(ref era);

    /// <summary>
    /// Takes in a sample, in which NaN is a missing channel, and writes the latest output; zero before the first.
    /// </summary>
    /// <returns>
    /// Whether the output is that of a new bin. It is not between whole bins, nor while a decoder that looks ahead fills up.
    /// </returns>
    public bool Push(ReadOnlySpan<float> sample, Span<float> output)
    {
        Lengths.Require(sample.Length, Channels, "inputs");
        Lengths.Require(output.Length, Model.Outputs, "outputs");
        if (wasFlushed)
        {
            Restart();
        }

        TakeOffer();
        var completes = FrontEnd.Push(sample, Queue.Next.Input);
        labels.Open(Samples++, Queue.Begun);
        var isNew = completes && Step(Begin());
        shaper.Give(output, Model.Output);
        return isNew;
    }

    /// <summary>Gives the output that was wanted. Under reward, the model learns only whether its own was right.</summary>
    /// <param name="target">In the targets' units. With a NaN it is no label, and the real one may still follow.</param>
    /// <param name="sample">The sample that it is for, counted from 0; by default the last.</param>
    /// <returns>Whether it was learned, or will be once its delay is up.</returns>
    public bool Teach(ReadOnlySpan<float> target, long? sample = null) =>
        Label(LabelKind.Target, target, sample) == LabelFate.Learned;

    /// <summary>As <see cref="Teach"/>, from 1 for each output that was right, 0 for wrong, or NaN for unknown.</summary>
    public bool Reward(ReadOnlySpan<float> rewardByAxis, long? sample = null) =>
        Label(LabelKind.Reward, rewardByAxis, sample) == LabelFate.Learned;

    /// <summary>Tells where the cursor was when a sample was recorded, for <see cref="Adaptation.Cursor"/>.</summary>
    /// <param name="cursor">In the units of <see cref="RunPolicy.Workspace"/>; NaN if unknown.</param>
    /// <param name="goal">Where the person was steering; empty or NaN if unknown, and it is then inferred.</param>
    /// <param name="sample">Counted from 0; by default the last.</param>
    /// <returns>Whether it can teach: it is in time, on the screen, and adaptation is on.</returns>
    /// <exception cref="InvalidInputException">The runner does not adapt from the cursor, or a length does not fit.</exception>
    public bool Point(ReadOnlySpan<float> cursor, ReadOnlySpan<float> goal = default, long? sample = null) =>
        Place(cursor, goal, sample ?? Samples - 1) == LabelFate.Learned;

    /// <summary>
    /// Ends a stretch of bins with the next output that a decoder that looks ahead still owes. The next sample restarts it.
    /// </summary>
    /// <returns>False once none is owed.</returns>
    public bool Flush(Span<float> output)
    {
        Lengths.Require(output.Length, Model.Outputs, "outputs");
        if (!PredictOwed())
        {
            return false;
        }

        shaper.Give(output, Model.Output);
        return true;
    }

    /// <summary>
    /// Forgets recent samples, as at the start of a trial. What was learned stays, and late labels may still come.
    /// </summary>
    public void Restart()
    {
        while (PredictOwed())
        {
        }

        if (DelayBins == 0)
        {
            Settle();
        }

        Model.Reset();
        FrontEnd.Restart();
        shaper.Restart();
        news |= BinFacts.Restarts;
        stepsSinceRestart = 0;
        wasFlushed = false;
    }

    /// <summary>
    /// Leaves a channel out, or takes it in again. The model sees its mean, and goes on learning from the others.
    /// </summary>
    /// <param name="channel">Its place in a sample, from 0.</param>
    /// <param name="masked">False to take it in again.</param>
    public void Mask(int channel, bool masked = true)
    {
        if (channel < 0 || channel >= Channels)
        {
            throw new InvalidInputException($"A sample has {Channels} channels, so there is none at position {channel}.");
        }

        if (Array.IndexOf(FrontEnd.Picks, channel) is >= 0 and var own)
        {
            Masked[own] = masked;
        }
    }

    /// <summary>Closes every predicted bin to labels, and gives the model all that they teach.</summary>
    internal void Settle()
    {
        SettleAllBut(0);
        stepper.HandOver();
    }

    internal LabelFate Label(LabelKind kind, ReadOnlySpan<float> label, long? number)
    {
        Lengths.Require(label.Length, Model.Outputs, kind == LabelKind.Reward ? "rewards" : "targets");
        if (kind == LabelKind.Reward)
        {
            ModelChecks.RequireRewards(label);
        }

        if (!SampleLabels.IsKnown(kind, label))
        {
            return LabelFate.NotLearned;
        }

        if (Samples == 0 && number is null)
        {
            return !frozen && stepper.TeachAwaited(kind, label) ? LabelFate.Learned : LabelFate.Stale;
        }

        var sample = number ?? Samples - 1;
        if (!IsOpen(sample) || labels.Has(sample))
        {
            return LabelFate.Stale;
        }

        labels.Put(sample, kind, label);
        var index = BinOf(sample);
        var completesBin = index >= Queue.Settled && index < Queue.Predicted && Queue[index].LastSample == sample;
        var learns = completesBin && LearnsAtOnce
            ? Conclude(Queue[index])
            : (completesBin || kind == LabelKind.Target) && MayTeach(index) && stepper.LearnsFrom(kind);
        return learns ? LabelFate.Learned : LabelFate.NotLearned;
    }

    internal LabelFate Place(ReadOnlySpan<float> cursor, ReadOnlySpan<float> goal, long sample)
    {
        var teacher = CursorTeacher ?? throw new InvalidInputException("A cursor teaches only with `Adapt: cursor`.");
        Lengths.Require(cursor.Length, Dimensions, "coordinates of the cursor");
        Lengths.Require(goal.Length, goal.IsEmpty ? 0 : Dimensions, "coordinates of the goal");
        if (!IsOpen(sample))
        {
            return LabelFate.Stale;
        }

        labels.PutPositions(sample, cursor, goal);
        return MayTeach(BinOf(sample)) && teacher.CanUse(labels.CursorOf(sample)) ? LabelFate.Learned : LabelFate.NotLearned;
    }

    /// <summary>The bin that a recent sample completed, or is to be part of.</summary>
    internal long BinOf(long sample) => labels.BinOf(sample);

    /// <summary>From any thread: has the model take on a copy's state at the next sample, unless its era is over.</summary>
    internal bool Offer(Model copy, long ofEra)
    {
        offered = new Offered(copy, ofEra);
        return ofEra == Era;
    }

    /// <summary>Returns to an earlier state of the model. Labels that are still waiting teach nothing.</summary>
    internal void Restore(Model? earlier)
    {
        for (var index = Queue.Settled; index < Queue.Predicted; index++)
        {
            Queue[index].Mark(BinFacts.Teachable, false);
        }

        SettleAllBut(0);
        stepper.Restore(earlier);
        Interlocked.Increment(ref era);
        news |= BinFacts.Restored;
    }

    /// <summary>Falls back if any value of the model has gone wrong, as must be checked before it is saved.</summary>
    internal void RequireSound()
    {
        if (!Model.IsSound || (IsLearning && Model.Decoder.HasRunAway))
        {
            FallBack();
        }
    }

    /// <summary>Takes on the freeze and the masks of a runner of the same model.</summary>
    internal void TakeSwitchesOf(Runner other)
    {
        Frozen = other.Frozen;
        for (var channel = 0; channel < Model.Channels; channel++)
        {
            Masked[channel] = other.Masked[channel];
        }
    }

    /// <summary>Makes another model ready to take over, on any thread.</summary>
    /// <exception cref="InvalidInputException">It does not take the same samples or give the same outputs.</exception>
    internal Runner Successor(Model model)
    {
        model.RequireSizesOf(Model);
        var successor = new Runner(model, Policy with { KeptBins = 0 });
        successor.Restart();
        return successor.FrontEnd.ActsAs(FrontEnd) ? successor : throw new InvalidInputException(
            "The new model was trained on other channels or another window. Start again with it.");
    }

    /// <summary>Goes on with the model of a <see cref="Successor"/>.</summary>
    internal void Replace(Runner other)
    {
        while (PredictOwed())
        {
        }

        Settle();
        stepper = other.stepper;
        Interlocked.Increment(ref era);
        stepper.SetSwitches(adapts: !frozen);
        news |= BinFacts.Restored;
        stepsSinceRestart = 0;
        wasFlushed = false;
    }

    private void TakeOffer()
    {
        if (offered is { } offer)
        {
            offered = null;
            if (offer.Era == era)
            {
                Restore(offer.Model);
            }
        }
    }

    private bool MayTeach(long index) => !frozen && (index >= Queue.Predicted
        || (index >= Queue.Settled && Queue[index].Is(BinFacts.Teachable) && !Queue[index].Is(BinFacts.Concluded)));

    private RunBin Begin()
    {
        var bin = Queue.Begin(Samples - 1, news);
        bin.Mark(BinFacts.LeavesOut, Masked.Apply(bin.Input));
        news = BinFacts.None;
        return bin;
    }

    private bool PredictOwed()
    {
        if (Queue.Predicted == Queue.Begun)
        {
            return false;
        }

        wasFlushed = true;
        while (!Step(null))
        {
        }

        return true;
    }

    /// <summary>
    /// Advances the model by a bin, or by a missing one. True if that gave the oldest waiting bin its prediction.
    /// </summary>
    private bool Step(RunBin? newest)
    {
        SettleAllBut(DelayBins);
        Predict(newest);
        Tally.Limited += shaper.Shape(prediction, Model.Output) ? 1 : 0;
        if (++stepsSinceRestart <= Model.LatencyBins)
        {
            return false;
        }

        var bin = Queue[Queue.Predicted++];
        prediction.CopyTo(bin.Prediction);
        shaper.Latest.CopyTo(bin.Output);
        bin.Mark(BinFacts.Frozen, frozen);
        bin.Mark(BinFacts.Clicked, shaper.Clicked);
        stepper.Describe(bin);
        if (LearnsAtOnce && labels.Has(bin.LastSample))
        {
            Conclude(bin);
        }

        return true;
    }

    private void Predict(RunBin? bin)
    {
        var input = bin is null ? missing : bin.Input;
        var leavesOut = bin?.Is(BinFacts.LeavesOut) ?? false;
        if (stepper.Predict(input, leavesOut, prediction, IsLearning))
        {
            return;
        }

        FallBack();
        bin?.Mark(BinFacts.Restored);
        news &= ~BinFacts.Restored;
        stepper.Predict(input, leavesOut, prediction, learning: false);
        if (!Finite.All(prediction))
        {
            Array.Clear(prediction);
        }
    }

    private void FallBack()
    {
        Restore(null);
        Tally.Fallbacks++;
        var givesUp = IsLearning && stepper.FallbacksInARow >= MostFallbacksInARow;
        if (IsLearning || stepper.FallbacksInARow == 1)
        {
            Notify?.Invoke(
                $"The decoder diverged after {Queue.Begun} bins, and fell back to the last good weights. " +
                (givesUp ? "It keeps doing so, and learning is now frozen. " : "") +
                "Check the labels' units and the learning rate.");
        }

        Frozen |= givesUp;
    }

    private void SettleAllBut(int bins)
    {
        for (; Queue.Predicted - Queue.Settled > bins; Queue.Settled++)
        {
            Conclude(Queue[Queue.Settled]);
        }
    }

    private bool Conclude(RunBin bin)
    {
        if (bin.Is(BinFacts.Concluded))
        {
            return false;
        }

        if (frozen)
        {
            bin.Mark(BinFacts.Frozen);
            bin.Mark(BinFacts.Teachable, false);
        }

        // Many restarts in a row can push a waiting bin's samples out of reach.
        if (bin.LastSample - FrontEnd.Span + 1 >= Samples - OpenSamples)
        {
            labels.Gather(bin, FrontEnd.Span);
        }

        var learned = stepper.Conclude(bin);
        bin.Mark(BinFacts.Concluded);
        bin.Mark(BinFacts.Learned, learned);
        Tally.Learned += learned ? 1 : 0;
        Collect?.Invoke(bin);
        return learned;
    }

    private bool IsOpen(long sample)
    {
        var lastOfOldestBin = Queue.Settled < Queue.Begun ? Queue[Queue.Settled].LastSample : Samples;
        var oldest = Math.Max(Samples - OpenSamples, lastOfOldestBin - FrontEnd.Span + 1);
        return sample >= Math.Max(0, oldest) && sample < Samples;
    }

    private sealed record Offered(Model Model, long Era);
}
