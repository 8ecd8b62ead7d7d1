using System.Diagnostics;
using Betz.Live.Loop;
using Betz.Live.Watching;

namespace Betz.Live.Redis;

/// <summary>The loop's answers as entries with BRAND's fields, put in an outbox. A good bin allocates nothing.</summary>
internal sealed class EntryWriter(RedisOptions options, LiveShape shape, Outbox outbox)
{
    // A decoder that looks ahead answers an earlier bin, whose counter and sync must go with the prediction.
    private readonly Queue<(long Sequence, StreamEntry Entry)> unanswered = new();
    private readonly Stack<StreamEntry> spare = new();
    private long written;

    private static long Nanoseconds => (long)((Int128)Stopwatch.GetTimestamp() * 1_000_000_000 / Stopwatch.Frequency);

    public void Reply(StreamEntry entry, Exchange answer)
    {
        if (answer.Error is { } error)
        {
            var refusal = outbox.Add(options.ErrorStream).Add("error"u8).Add(error);
            AddOrigin(refusal.Add(options.TimeKey).AddPacked(Nanoseconds), entry, null);
            return;
        }

        PayOwed(answer.Owed);
        if (answer.Request != Request.Bin)
        {
            return;
        }

        if (shape.JoinsSamples || shape.LatencyBins == 0)
        {
            var reply = Write(answer.Prediction, entry, answer.Sequence!.Value);
            if (shape.JoinsSamples)
            {
                reply.Add("for"u8).AddPacked(answer.PredictedSequence ?? -1);
            }

            return;
        }

        var copy = spare.TryPop(out var used) ? used : new();
        copy.CopyFrom(entry);
        unanswered.Enqueue((answer.Sequence!.Value, copy));
        if (answer.PredictedSequence is { } predicted)
        {
            Answer(predicted, answer.Prediction);
        }
    }

    public void PayOwed(OwedPredictions owed)
    {
        for (var index = 0; index < owed.Count; index++)
        {
            if (shape.JoinsSamples)
            {
                // Every entry has had its answer, so this one has no origin.
                Begin(owed.PredictionOf(index)).Add("for"u8).AddPacked(owed.SequenceOf(index));
            }
            else
            {
                Answer(owed.SequenceOf(index), owed.PredictionOf(index));
            }
        }
    }

    private void Answer(long sequence, ReadOnlySpan<float> prediction)
    {
        while (unanswered.TryDequeue(out var bin))
        {
            spare.Push(bin.Entry);
            if (bin.Sequence == sequence)
            {
                Write(prediction, bin.Entry, sequence);
                return;
            }
        }
    }

    private RespCommand Begin(ReadOnlySpan<float> prediction)
    {
        var reply = outbox.Add(options.OutputStream).Add(options.Output.Key);
        options.Output.Type.Write(prediction, reply.Reserve(prediction.Length * options.Output.Type.Size));
        return reply.Add(options.TimeKey).AddPacked(Nanoseconds).Add("i"u8).AddPacked(written++);
    }

    private RespCommand Write(ReadOnlySpan<float> prediction, StreamEntry entry, long sequence)
    {
        var reply = Begin(prediction);
        AddOrigin(reply, entry, sequence);
        for (var field = 0; field < entry.Fields; field++)
        {
            if (options.Passes(entry, field))
            {
                reply.Add(entry.NameOf(field)).Add(entry.ValueOf(field));
            }
        }

        return reply;
    }

    private void AddOrigin(RespCommand reply, StreamEntry entry, long? sequence)
    {
        if (entry["i"u8] is { Length: <= RedisOptions.MostEchoedBytes } counter)
        {
            reply.Add("i_in"u8).Add(counter.Span);
        }
        else if (sequence is { } number)
        {
            reply.Add("i_in"u8).AddPacked(number);
        }

        reply.Add("id_in"u8).AddDigits(entry.Id);
        if (entry[options.SyncKey] is { Length: <= RedisOptions.MostEchoedBytes } sync)
        {
            reply.Add(options.SyncKey).Add(sync.Span);
        }
    }
}
