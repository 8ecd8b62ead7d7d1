using System.Diagnostics;
using Betz.Evaluation;
using Betz.Health;
using Betz.Models;
using Betz.Numerics;

namespace Betz.Live.Loop;

/// <summary>What the loop does with a message: predict, then learn, by the rules of <see cref="Playback"/>.</summary>
internal sealed class LiveSession
{
    private const int MostFallbacksInARow = 3;

    private readonly Model model;
    private readonly LiveLoop loop;
    private readonly BinRing ring;
    private readonly Adaptation adaptation;
    private readonly DivergenceGuard guard;
    private readonly Tutor tutor;
    private readonly AlarmWatch alarms;
    private readonly float[] prediction, missing;
    private volatile bool frozen;
    private bool restarts, restored;
    private long stepsSinceReset;

    public LiveSession(Model model, LiveLoop loop)
    {
        (this.model, this.loop, ring, adaptation) = (model, loop, loop.Ring, loop.Options.Adaptation);
        (guard, alarms) = (new DivergenceGuard(model, loop.Shape), new AlarmWatch(model, loop.Notices));
        (tutor, prediction) = (new Tutor(model, adaptation), new float[model.Outputs]);
        missing = [.. Enumerable.Repeat(float.NaN, model.Channels)];
        Freeze(false);
    }

    public bool IsFrozen => frozen;

    public bool IsLearning => adaptation != Adaptation.None && !frozen;

    /// <summary>The faults that are active now.</summary>
    public IReadOnlyList<HealthFinding> Alarms => alarms.Active;

    public void Handle(Exchange message)
    {
        if ((message.Error ??= Admission.Objection(message)) is null)
        {
            switch (message.Request)
            {
                case Request.Bin:
                    Decode(message);
                    break;
                case Request.Label:
                    TakeLateLabel(message);
                    break;
                case Request.Control:
                    Obey(message);
                    break;
                case Request.Flush when ring.Predicted < ring.Begun:
                    Step(missing, message);
                    break;
            }
        }

        message.ModelCopy?.CopyStateFrom(model);
        if (message.Error is not null)
        {
            loop.Counters.Add(Counter.Refused);
        }
    }

    public void TakeCheckpoint()
    {
        RequireSound();
        loop.Checkpoints.Take();
    }

    /// <summary>Ends a stretch of bins: makes the predictions still owed, and closes the last bin to labels.</summary>
    public void Drain()
    {
        while (ring.Predicted < ring.Begun)
        {
            Step(missing, null);
        }

        Settle();
    }

    public void RequireSound()
    {
        if (!model.IsSound || (IsLearning && model.Decoder.HasRunAway))
        {
            FallBack();
        }
    }

    private void Decode(Exchange message)
    {
        if (message.Restarts)
        {
            Restart();
        }

        var last = message.Client.LastSequence;
        var sequence = message.Client.LastSequence = message.Sequence ??= last + 1;
        if (last >= 0 && sequence > last + 1)
        {
            loop.Counters.Add(Counter.MissedBins, sequence - last - 1);
        }

        var record = ring.Begin();
        (record.Sequence, record.Client, record.Restarts, record.Learned) = (sequence, message.Client, restarts, false);
        (record.LabelKind, restarts) = (message.KnownLabel, false);
        message.Counts.CopyTo(record.Counts);
        message.Label.CopyTo(record.Label);
        message.Extras.CopyTo(record.Extras);
        loop.Counters.Add(Counter.Bins);
        Step(message.Counts, message);
        loop.Channels.Observe(message.Counts);
    }

    private void Step(ReadOnlySpan<float> counts, Exchange? message)
    {
        Settle();
        Predict(counts);
        if (message is not null && SpeedLimit.Apply(prediction, loop.Options.MaxSpeed, message.Prediction))
        {
            loop.Counters.Add(Counter.Limited);
        }

        if (++stepsSinceReset <= loop.Shape.LatencyBins)
        {
            return;
        }

        var record = ring[ring.Predicted];
        var seconds = message is null ? 0 : Stopwatch.GetElapsedTime(message.PostedAt).TotalSeconds;
        if (seconds > loop.Shape.BinSeconds)
        {
            loop.Counters.Add(Counter.LateBins);
        }

        prediction.CopyTo(record.Prediction);
        (message?.Prediction ?? prediction).CopyTo(record.Sent);
        (record.Frozen, record.Restored, record.LatencyMicroseconds, restored) =
            (frozen, restored, (float)(1e6 * seconds), false);
        Teach(record);
        message?.PredictedSequence = record.Sequence;
        message?.Learned = record.Learned;
        ring.Predicted++;
    }

    private void Predict(ReadOnlySpan<float> counts)
    {
        model.Predict(counts, prediction);
        if (guard.Accepts(prediction, IsLearning))
        {
            return;
        }

        FallBack();
        model.Predict(counts, prediction);
        if (!Finite.All(prediction))
        {
            prediction.AsSpan().Clear();
        }
    }

    private void Teach(BinRecord record)
    {
        record.Frozen |= frozen;
        record.Learned = !record.Frozen && tutor.Teach(record.LabelKind, record.Label);
        if (record.Learned)
        {
            loop.Counters.Add(Counter.Learned);
        }
    }

    private void TakeLateLabel(Exchange message)
    {
        message.Sequence ??= Math.Max(0, message.Client.LastSequence);
        for (var index = ring.Settled; index < ring.Begun; index++)
        {
            var record = ring[index];
            if (record.Client == message.Client && record.Sequence == message.Sequence && record.LabelKind == LabelKind.None)
            {
                message.Label.CopyTo(record.Label);
                record.LabelKind = message.KnownLabel;
                if (index < ring.Predicted)
                {
                    Teach(record);
                    message.Learned = record.Learned;
                }

                return;
            }
        }

        loop.Counters.Add(Counter.StaleLabels);
    }

    // Health is judged only now, when a label that came after its bin is in.
    private void Settle()
    {
        if (ring.Settled == ring.Predicted)
        {
            return;
        }

        var record = ring[ring.Settled];
        alarms.Observe(record);
        record.Client = null;
        ring.Settled++;
    }

    private void Obey(Exchange message)
    {
        switch (message.Control)
        {
            case Control.Resume when adaptation == Adaptation.None:
                message.Error = "There is no learning to resume. Start the server with --adapt.";
                break;
            case Control.Freeze or Control.Resume when adaptation != Adaptation.None:
                Freeze(message.Control == Control.Freeze);
                loop.Notices.Say($"Learning {(frozen ? "is frozen" : "goes on")} after {ring.Begun} bins.");
                break;
            case Control.Checkpoint:
                TakeCheckpoint();
                break;
            case Control.Rollback:
                Settle();
                guard.Restore(loop.Checkpoints.Last);
                restored = true;
                loop.Counters.Add(Counter.Rollbacks);
                loop.Notices.Say($"Rolled back to the last checkpoint after {ring.Begun} bins.");
                break;
            case Control.Reset:
                Restart();
                break;
        }
    }

    private void Restart()
    {
        Drain();
        model.Reset();
        (restarts, stepsSinceReset) = (true, 0);
    }

    private void Freeze(bool on)
    {
        frozen = on;
        model.TracksInputs = !on && loop.Options.MayTrackInputs && adaptation.TracksInputsOf(model);
        model.Explores = !on && adaptation == Adaptation.Reward;
    }

    private void FallBack()
    {
        guard.FallBack();
        restored = true;
        loop.Counters.Add(Counter.Fallbacks);
        var givesUp = IsLearning && guard.Streak >= MostFallbacksInARow;
        if (IsLearning || guard.Streak == 1)
        {
            loop.Notices.Say($"The decoder diverged after {ring.Begun} bins, and fell back to the last good weights. " +
                (givesUp ? "It keeps doing so, and learning is now frozen. " : "") +
                "Check the labels' units and the learning rate.");
        }

        Freeze(frozen || givesUp);
    }
}
