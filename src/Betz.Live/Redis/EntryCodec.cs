using System.Diagnostics;
using System.Globalization;
using Betz.Live.Loop;
using Betz.Live.Wire;

namespace Betz.Live.Redis;

/// <summary>Stream entries as messages for the loop, and its answers as entries, with BRAND's fields.</summary>
internal sealed class EntryCodec(RedisOptions options)
{
    private const int MostEchoedBytes = 1 << 16;

    // A decoder that looks ahead answers an earlier bin, whose counter and sync must go with the prediction.
    private readonly Queue<(long Sequence, StreamEntry Entry)> unanswered = new();
    private ulong written;

    private static byte[] Now => BitConverter.GetBytes((ulong)((Int128)Stopwatch.GetTimestamp() * 1_000_000_000 / Stopwatch.Frequency));

    public void Read(StreamEntry entry, Exchange message)
    {
        var (samples, target, reward) = (entry[options.Input.Name], entry[options.Target.Name], entry[options.Reward.Name]);
        message.Sequence = Counter(entry["i"]);
        message.LabelKind = target is not null ? LabelKind.Target : reward is not null ? LabelKind.Reward : LabelKind.None;
        message.Request = samples is not null ? Request.Bin : message.LabelKind != LabelKind.None ? Request.Label : Request.Control;
        message.Error =
            (entry["sync"]?.Length ?? 0L) + (entry["i"]?.Length ?? 0) > MostEchoedBytes
                ? $"Keep 'sync' and 'i' within {MostEchoedBytes} bytes."
            : target is not null && reward is not null ? "The entry has both a target and a reward. Send one."
            : message.Request == Request.Control ? ReadControl(entry.Text("control"), message)
            : ReadArray(samples, options.Input, message.Counts, "--input-dtype")
                ?? ReadArray(target, options.Target, message.Label, "--target-dtype")
                ?? ReadArray(reward, options.Reward, message.Label, "--reward-dtype");
    }

    /// <summary>What to write for an entry that the loop has answered, and where; null if nothing.</summary>
    public (string Stream, EntryField[] Fields)? Reply(StreamEntry entry, Exchange answer)
    {
        if (answer.Error is { } error)
        {
            return (options.ErrorStream, [new("error", error), new("ts", Now), .. Origin(entry, null)]);
        }

        if (answer.Request == Request.Bin)
        {
            unanswered.Enqueue((answer.Sequence!.Value, entry));
        }

        while (answer.PredictedSequence is { } predicted && unanswered.TryDequeue(out var bin))
        {
            if (bin.Sequence == predicted)
            {
                return (options.OutputStream,
                [
                    new(options.Output.Name, options.Output.Type.Write(answer.Prediction)),
                    new("ts", Now), new("i", BitConverter.GetBytes(written++)), .. Origin(bin.Entry, predicted),
                ]);
            }
        }

        return null;
    }

    private static IEnumerable<EntryField> Origin(StreamEntry entry, long? sequence)
    {
        var counter = entry["i"] ?? (sequence is { } number ? BitConverter.GetBytes(number) : null);
        EntryField[] fields = [new("i_in", counter), new("id_in", entry.Id), new("sync", entry["sync"])];
        return fields.Where(field => field.Value is { Length: <= MostEchoedBytes });
    }

    // BRAND packs its counters, while a Redis client that is handed a number sends its digits. The parser overlooks
    // trailing zero bytes, and would read a packed 48 as the digit 0.
    private static long? Counter(byte[]? value) => value switch
    {
        [.., not 0] digits when long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) => number,
        { Length: sizeof(long) } packed => BitConverter.ToInt64(packed),
        { Length: sizeof(uint) } packed => BitConverter.ToUInt32(packed),
        _ => null,
    };

    private static string? ReadArray(byte[]? value, ArrayField field, Span<float> values, string option)
    {
        if (value is null)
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
