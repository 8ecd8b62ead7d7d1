using System.Diagnostics;
using System.Globalization;
using Betz.Live.Loop;
using Betz.Live.Wire;

namespace Betz.Live.Redis;

/// <summary>
/// Stream entries as messages for the loop, and its answers as entries, with BRAND's fields. A good bin allocates nothing.
/// </summary>
internal sealed class EntryCodec(RedisOptions options)
{
    private const int MostEchoedBytes = 1 << 16;

    // A decoder that looks ahead answers an earlier bin, whose counter and sync must go with the prediction.
    private readonly Queue<(long Sequence, StreamEntry Entry)> unanswered = new();
    private readonly Stack<StreamEntry> spare = new();
    private long written;

    private static long Nanoseconds => (long)((Int128)Stopwatch.GetTimestamp() * 1_000_000_000 / Stopwatch.Frequency);

    public void Read(StreamEntry entry, Exchange message)
    {
        var (samples, target, reward) = (entry[options.Input.Key], entry[options.Target.Key], entry[options.Reward.Key]);
        var counter = entry["i"u8].GetValueOrDefault().Span;
        message.Sequence = Counter(counter);
        message.LabelKind = target is not null ? LabelKind.Target : reward is not null ? LabelKind.Reward : LabelKind.None;
        message.Request = samples is not null ? Request.Bin
            : message.LabelKind != LabelKind.None ? Request.Label : Request.Control;
        message.Error =
            (entry["sync"u8]?.Length ?? 0L) + counter.Length > MostEchoedBytes
                ? $"Keep 'sync' and 'i' within {MostEchoedBytes} bytes."
            : target is not null && reward is not null ? "The entry has both a target and a reward. Send one."
            : message.Request == Request.Control ? ReadControl(entry.Text("control"u8), message)
            : ReadArray(samples, options.Input, message.Counts, "--input-dtype")
                ?? ReadArray(target, options.Target, message.Label, "--target-dtype")
                ?? ReadArray(reward, options.Reward, message.Label, "--reward-dtype");
    }

    /// <summary>Puts in the outbox what is to be written, if anything, for an entry that the loop has answered.</summary>
    public void Reply(StreamEntry entry, Exchange answer, Outbox outbox)
    {
        if (answer.Error is { } error)
        {
            AddOrigin(outbox.Add(options.ErrorStream).Add("error"u8).Add(error).Add("ts"u8).AddPacked(Nanoseconds), entry, null);
            return;
        }

        if (answer.Request == Request.Bin)
        {
            var copy = spare.TryPop(out var used) ? used : new();
            copy.CopyFrom(entry);
            unanswered.Enqueue((answer.Sequence!.Value, copy));
        }

        while (answer.PredictedSequence is { } predicted && unanswered.TryDequeue(out var bin))
        {
            spare.Push(bin.Entry);
            if (bin.Sequence == predicted)
            {
                var reply = outbox.Add(options.OutputStream).Add(options.Output.Key);
                options.Output.Type.Write(answer.Prediction, reply.Reserve(answer.Prediction.Length * options.Output.Type.Size));
                AddOrigin(reply.Add("ts"u8).AddPacked(Nanoseconds).Add("i"u8).AddPacked(written++), bin.Entry, predicted);
                return;
            }
        }
    }

    private static void AddOrigin(RespCommand reply, StreamEntry entry, long? sequence)
    {
        if (entry["i"u8] is { Length: <= MostEchoedBytes } counter)
        {
            reply.Add("i_in"u8).Add(counter.Span);
        }
        else if (sequence is { } number)
        {
            reply.Add("i_in"u8).AddPacked(number);
        }

        reply.Add("id_in"u8).AddDigits(entry.Id);
        if (entry["sync"u8] is { Length: <= MostEchoedBytes } sync)
        {
            reply.Add("sync"u8).Add(sync.Span);
        }
    }

    // BRAND packs its counters, while a Redis client that is handed a number sends its digits. The parser overlooks
    // trailing zero bytes, and would read a packed 48 as the digit 0.
    private static long? Counter(ReadOnlySpan<byte> value) => value switch
    {
        [.., not 0] digits when long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) => number,
        { Length: sizeof(long) } packed => BitConverter.ToInt64(packed),
        { Length: sizeof(uint) } packed => BitConverter.ToUInt32(packed),
        _ => null,
    };

    private static string? ReadArray(ReadOnlyMemory<byte>? bytes, ArrayField field, Span<float> values, string option)
    {
        if (bytes is not { Span: var value })
        {
            return null;
        }

        if (value.Length != values.Length * field.Type.Size)
        {
            return $"'{field.Name}' has {value.Length} bytes, but {values.Length} values of {field.Type.Name} take " +
                $"{values.Length * field.Type.Size}. Send one bin an entry, and name its type with {option}.";
        }

        field.Type.Read(value, values);
        return null;
    }

    private string? ReadControl(string? word, Exchange message)
    {
        var control = Names<Control>.Find(word);
        message.Control = control.GetValueOrDefault();
        return control is not null ? null
            : word is null ? $"The entry has no field '{options.Input.Name}'. Name the one with the bin with --input-field."
            : $"There is no such control. Send one of {string.Join(", ", Names<Control>.All)}.";
    }
}
