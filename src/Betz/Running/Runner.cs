using Betz.Evaluation;
using Betz.Health;
using Betz.Models;
using Betz.Numerics;
using Betz.Signals;
using Betz.Teaching;

namespace Betz.Running;

/// <summary>
/// The one way from a rig's samples to the cursor: front end, model, output stage, and then the lesson. Files, the server and
/// the simulator all feed one of these. A step allocates nothing. An instance belongs to one thread at a time.
/// </summary>
public sealed class Runner
{
    private const int MostFallbacksInARow = 3;

    private readonly OutputShaper shaper;
    private readonly RunBin missing;
    private volatile Runner? heir;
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
        : this(model, policy ?? new RunPolicy(), null)
    {
    }

    private Runner(Model model, RunPolicy policy, Runner? predecessor)
    {
        Policy = policy;
        FrontEnd = policy.FrontEndOf(model);
        DelayBins = policy.DelayBinsOf(model, FrontEnd);
        Masked = predecessor?.Masked ?? new ChannelMask(model.Channels);
        Record = predecessor?.Record ?? new GuardRecord();
        Stepper = new Stepper(model, policy, Masked, Record);
        var openBins = DelayBins + model.LatencyBins + 2;
        Queue = new BinQueue(openBins, policy.KeptBins, model.Channels, model.Outputs);
        OpenSamples = (openBins * FrontEnd.Stride) + FrontEnd.Span;
        Desk = new LabelDesk(this);
        shaper = new OutputShaper(model.Outputs, model.BinSeconds);
        missing = new RunBin(model.Channels, model.Outputs) { Seen = [.. Enumerable.Repeat(float.NaN, model.Channels)] };
        if (predecessor is null)
        {
            Guard = policy.Guard;
        }
    }

    /// <summary>The model in use.</summary>
    public Model Model => Stepper.Model;

    /// <summary>The number of values in a sample.</summary>
    public int Channels => FrontEnd.Channels;

    /// <summary>How many samples have been pushed, which is the number of the next.</summary>
    public long Samples { get; private set; }

    /// <summary>
    /// Whether all adaptation is stopped. Late labels that are already in are learned first; those still out are stale. A
    /// candidate of the guard is dropped.
    /// </summary>
    public bool Frozen
    {
        get => frozen;
        set
        {
            if (value && !Desk.LearnsAtOnce)
            {
                Settle();
            }

            if (value)
            {
                Stepper.DropCandidate();
            }
            else
            {
                Record.Clear(GuardRecord.Subject.Divergence);
            }

            frozen = value;
            Stepper.SetSwitches(adapts: !value);
        }
    }

    /// <summary>What is done about faults. Turning it off drops any candidate.</summary>
    public Guard Guard
    {
        get;
        set
        {
            field = Enum.IsDefined(value) ? value : throw new InvalidInputException("`Guard` is learning, hold or off.");
            Stepper.SetGuard(value != Guard.Off);
        }
    }

    /// <summary>Whatever is amiss now or holds adaptation up, each with its cause and remedy.</summary>
    public IReadOnlyList<string> Alarms => [.. Record.Current.Select(alarm => alarm.ToString())];

    internal Stepper Stepper { get; private set; }

    internal LabelDesk Desk { get; }

    internal GuardRecord Record { get; }

    /// <summary>The values in a position on the screen; 0 unless the policy has a workspace.</summary>
    internal int Dimensions => (Policy.Workspace?.Count ?? 0) / 2;

    internal CursorTeacher? CursorTeacher => Stepper.CursorTeacher;

    internal RunPolicy Policy { get; private set; }

    internal FrontEnd FrontEnd { get; }

    internal int DelayBins { get; }

    /// <summary>No sample further back than this can get a label.</summary>
    internal int OpenSamples { get; }

    internal BinQueue Queue { get; }

    internal ChannelMask Masked { get; }

    internal RunTally Tally { get; } = new();

    internal HealthMonitor? Health => Stepper.Health;

    internal bool IsLearning => Policy.Adaptation != Adaptation.None && !frozen;

    /// <summary>The bin that was predicted last.</summary>
    internal RunBin Latest => Queue[Queue.Predicted - 1];

    /// <summary>Is told what an operator should know, on the runner's thread or that of a recalibration.</summary>
    public Action<string>? Notify { get => Record.Notify; set => Record.Notify = value; }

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
        Desk.Open(Samples++);
        var isNew = completes && Step(Begin());
        shaper.Give(output, Model.Output);
        return isNew;
    }

    /// <summary>Gives the output that was wanted. Under reward, the model learns only whether its own was right.</summary>
    /// <param name="target">In the targets' units. With a NaN it is no label, and the real one may still follow.</param>
    /// <param name="sample">The sample that it is for, counted from 0; by default the last.</param>
    /// <returns>Whether it was learned, or will be once its delay is up.</returns>
    public bool Teach(ReadOnlySpan<float> target, long? sample = null) =>
        Desk.Label(LabelKind.Target, target, sample) == LabelFate.Learned;

    /// <summary>As <see cref="Teach"/>, from 1 for each output that was right, 0 for wrong, or NaN for unknown.</summary>
    public bool Reward(ReadOnlySpan<float> rewardByAxis, long? sample = null) =>
        Desk.Label(LabelKind.Reward, rewardByAxis, sample) == LabelFate.Learned;

    /// <summary>Tells where the cursor was when a sample was recorded, for <see cref="Adaptation.Cursor"/>.</summary>
    /// <param name="cursor">In the units of <see cref="RunPolicy.Workspace"/>; NaN if unknown.</param>
    /// <param name="goal">Where the person was steering; empty or NaN if unknown, and it is then inferred.</param>
    /// <param name="sample">Counted from 0; by default the last.</param>
    /// <returns>Whether it can teach: it is in time, on the screen, and adaptation is on.</returns>
    /// <exception cref="InvalidInputException">The policy has no workspace, or a length does not fit.</exception>
    public bool Point(ReadOnlySpan<float> cursor, ReadOnlySpan<float> goal = default, long? sample = null) =>
        Desk.Place(cursor, goal, sample ?? Samples - 1) == LabelFate.Learned;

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

        if (heir is not null)
        {
            Replace(Interlocked.Exchange(ref heir, null)!);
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

    /// <summary>
    /// Takes on what the guard doubts: its candidate, a new level of the signal, or a weak one that looks like rest.
    /// </summary>
    /// <returns>False if it doubts nothing.</returns>
    public bool Accept() => Stepper.Accept();

    /// <summary>Closes every predicted bin to labels, and gives the model all that they teach.</summary>
    internal void Settle()
    {
        Desk.SettleAllBut(0);
        Stepper.HandOver();
    }

    /// <summary>From any thread: has the model take on a copy's state at the next sample, unless its era is over.</summary>
    internal bool Offer(Model copy, long ofEra)
    {
        offered = new Offered(copy, ofEra);
        return ofEra == Era;
    }

    /// <summary>Returns to an earlier state of the model. Labels that are still waiting teach nothing.</summary>
    internal void Restore(Model? earlier)
    {
        Desk.Discard();
        Stepper.Restore(earlier);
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
        Guard = other.Guard;
        for (var channel = 0; channel < Model.Channels; channel++)
        {
            Masked[channel] = other.Masked[channel];
        }
    }

    /// <summary>Makes another model ready to take over, on any thread.</summary>
    /// <exception cref="InvalidInputException">It does not take the same samples or give the same outputs.</exception>
    internal Runner Successor(Model model, Adaptation? adaptation = null)
    {
        model.RequireSizesOf(Model);
        var successor = new Runner(model, Policy with { KeptBins = 0, Adaptation = adaptation ?? Policy.Adaptation }, this);
        model.Reset();
        return successor.FrontEnd.ActsAs(FrontEnd) ? successor : throw new InvalidInputException(
            "The new model was trained on other channels or another window. Start again with it.");
    }

    /// <summary>From the next restart, goes on with another model that adapts in another way. Any thread may ask.</summary>
    internal void SwitchAtRestart(Model model, Adaptation adaptation) => heir = Successor(model, adaptation);

    /// <summary>Goes on with the model of a <see cref="Successor"/>.</summary>
    internal void Replace(Runner other)
    {
        while (PredictOwed())
        {
        }

        Settle();
        Stepper.SetGuard(on: false);
        Stepper = other.Stepper;
        Stepper.SetGuard(Guard != Guard.Off);
        Interlocked.Increment(ref era);
        Policy = Policy with { Adaptation = other.Policy.Adaptation };
        Stepper.SetSwitches(adapts: !frozen);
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

    private RunBin Begin()
    {
        var bin = Queue.Begin(Samples - 1, news);
        bin.Mark(BinFacts.LeavesOut, Masked.Apply(bin.Input));
        bin.Input.CopyTo(bin.Seen);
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
        Desk.SettleAllBut(DelayBins);
        Record.Bin = Queue.Begun;
        if (newest is not null)
        {
            Stepper.Admit(newest);
            Tally.Withheld += newest.Is(BinFacts.Withheld) ? 1 : 0;
        }

        Predict(newest ?? missing);
        var prediction = Stepper.Prediction;
        var isHeld = Guard == Guard.Hold && Stepper.Signal is { Withholds: true };
        if (isHeld || (Policy.FallsBack && !Finite.All(prediction)))
        {
            shaper.Stop();
        }
        else
        {
            Tally.Limited += shaper.Shape(prediction, Model.Output) ? 1 : 0;
        }

        if (++stepsSinceRestart <= Model.LatencyBins)
        {
            return false;
        }

        var bin = Queue[Queue.Predicted++];
        prediction.CopyTo(bin.Prediction);
        shaper.Latest.CopyTo(bin.Output);
        bin.Mark(BinFacts.Frozen, frozen);
        bin.Mark(BinFacts.Clicked, shaper.Clicked);
        Stepper.Describe(bin);
        Desk.ConcludeIfLabelled(bin);
        return true;
    }

    private void Predict(RunBin bin)
    {
        if (Stepper.Predict(bin, IsLearning))
        {
            return;
        }

        FallBack();
        bin.Mark(BinFacts.Restored);
        news &= ~BinFacts.Restored;
        Stepper.Predict(bin, learning: false);
    }

    private void FallBack()
    {
        Restore(null);
        Tally.Fallbacks++;
        var givesUp = IsLearning && Stepper.FallbacksInARow >= MostFallbacksInARow;
        if (givesUp)
        {
            Record.Raise(GuardRecord.Subject.Divergence, GuardNews.KeepsDiverging);
            Frozen = true;
        }
        else if (IsLearning || Stepper.FallbacksInARow == 1)
        {
            Record.Announce(GuardNews.Diverged);
        }
    }

    private sealed record Offered(Model Model, long Era);
}
