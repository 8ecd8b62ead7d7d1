using System.Diagnostics;
using Betz.Live.Watching;
using Betz.Running;
using Betz.Teaching;

namespace Betz.Live.Loop;

/// <summary>Gives each message's counts and label to the runner, and fills in its reply.</summary>
internal sealed class LiveSession(Runner runner, Board board, Controls controls)
{
    private readonly BinRing ring = board.Ring;
    private readonly Counters counters = board.Counters;
    private readonly SampleBook book = new(board.Shape.OpenSamples);
    private readonly float[] owed = new float[board.Shape.Outputs];
    private long? predictedSequence;

    // The rig's own keys for the bin that is not yet whole.
    private TextRing.Place passed, passedWithLabel;

    public AlarmWatch Alarms { get; } = new(runner, board.Channels, board.Notices);

    public FeedWatch Feed { get; } = FeedWatch.Start(board.Shape, board.Notices);

    public LabelWatch Labels { get; } = new(runner, board.Shape, board.Notices);

    public void Handle(Exchange message)
    {
        message.Error ??= Admission.Objection(message);
        if (message.Error is null)
        {
            Answer(message);
        }

        if (message.Error is not null)
        {
            NoteRefusal(message, message.Error);
        }

        message.ModelCopy?.CopyStateFrom(runner.Model);
        Publish();
    }

    /// <summary>Makes the predictions still owed, and learns from the labels still waiting.</summary>
    public void Finish()
    {
        EndStretch(null);
        runner.Settle();
        runner.RequireSound();
        Publish();
    }

    private void NoteRefusal(Exchange message, string reason)
    {
        counters.Add(Counter.Refused);

        // A bin whose counts go by a wrong name looks like a label.
        if (message.Request != Request.Control)
        {
            Feed.Refuse(message.PostedOn, reason);
        }

        if (message.Request == Request.Label)
        {
            Labels.Refuse();
        }
    }

    private void Answer(Exchange message)
    {
        // A client that never sent a bin is owed nothing, and must not end another's stretch.
        var endsStretch = message.Restarts || message is { Request: Request.Flush, Client.LastSequence: >= 0 }
            || message is { Request: Request.Control, Control: Control.Reset or Control.Reload };
        if (endsStretch)
        {
            EndStretch(message);
        }

        switch (message.Request)
        {
            case Request.Bin:
                Decode(message);
                break;
            case Request.Label:
                TakeLabel(message);
                break;
            case Request.Control:
                controls.Obey(message);
                break;
        }
    }

    private void Decode(Exchange message)
    {
        if (message.Restarts)
        {
            runner.Restart();
        }

        Number(message);
        var index = runner.Queue.Begun;
        var isNew = runner.Push(message.Counts, message.Prediction);
        passed = message.Passed.WrittenCount > 0 ? ring.Texts.Add(message.Passed.WrittenSpan) : passed;
        if (runner.Queue.Begun > index)
        {
            Note(ring[index], message);
            board.Channels.Observe(runner.Queue[index].Input);
        }

        if (isNew)
        {
            Time(ring[runner.Queue.Predicted - 1], message);
        }

        message.PredictedSequence = predictedSequence;
        Feed.Accept(message.PostedOn);
        Labels.CountSample();
        Conclude(message, Teach(message, runner.Samples - 1));
    }

    private void Conclude(Exchange message, LabelFate fate)
    {
        message.Learned = fate == LabelFate.Learned;
        if (message.LabelKind != LabelKind.None || message.Points)
        {
            Labels.Take(fate, isHeldBack: Alarms.Pause is not null);
        }
    }

    /// <summary>Where a message has both, it is the cursor that teaches, and the target only scores.</summary>
    private LabelFate Teach(Exchange message, long sample)
    {
        var fate = runner.Desk.Label(message.LabelKind, message.Label, sample);
        return message.Points ? runner.Desk.Place(message.Cursor, message.Goal, sample) : fate;
    }

    private void Number(Exchange message)
    {
        var last = message.Client.LastSequence;
        var sequence = message.Sequence ??= last + 1;
        if (last >= 0 && sequence > last + 1)
        {
            counters.Add(Counter.MissedBins, sequence - last - 1);
        }

        message.Client.LastSequence = sequence;
        book.Add(message.Client, sequence);
        counters.Add(Counter.Bins);
    }

    private void Note(BinNote note, Exchange message)
    {
        note.Sequence = message.Sequence!.Value;
        note.Arrived = message.PostedOn;
        note.LatencyMicroseconds = 0;
        note.Passed = passed;
        note.PassedWithLabel = passedWithLabel;
        message.Extras.CopyTo(note.Extras, 0);
        passed = passedWithLabel = default;
    }

    private void Time(BinNote predicted, Exchange message)
    {
        var seconds = Stopwatch.GetElapsedTime(message.PostedAt).TotalSeconds;
        predicted.LatencyMicroseconds = (float)(1e6 * seconds);
        predictedSequence = predicted.Sequence;
        if (seconds > board.Shape.SampleSeconds)
        {
            counters.Add(Counter.LateBins);
        }
    }

    private void TakeLabel(Exchange message)
    {
        var own = message.Client.LastSequence;
        var sequence = message.Sequence ??= own >= 0 ? own : book.LastSequence ?? 0;
        var sample = book.Find(message.Client, sequence);
        var fate = sample is null ? LabelFate.Stale : Teach(message, sample.Value);
        Conclude(message, fate);
        if (fate == LabelFate.Stale)
        {
            counters.Add(Counter.StaleLabels);
        }
        else if (message.Passed.WrittenCount > 0)
        {
            PassWithLabel(runner.Desk.BinOf(sample!.Value), ring.Texts.Add(message.Passed.WrittenSpan));
        }
    }

    private void PassWithLabel(long index, TextRing.Place keys)
    {
        if (index == runner.Queue.Begun)
        {
            passedWithLabel = keys;
        }
        else if (index >= runner.Queue.Settled)
        {
            ring[index].PassedWithLabel = keys;
        }
    }

    private void EndStretch(Exchange? message)
    {
        while (runner.Flush(owed))
        {
            message?.Owed.Add(ring[runner.Queue.Predicted - 1].Sequence, owed);
        }

        predictedSequence = null;
    }

    private void Publish()
    {
        ring.Publish();
        counters.Set(Counter.Learned, runner.Tally.Learned);
        counters.Set(Counter.Limited, runner.Tally.Limited);
        counters.Set(Counter.Fallbacks, runner.Tally.Fallbacks);
        counters.Set(Counter.Withheld, runner.Tally.Withheld);
        Alarms.Follow();
    }
}
