using System.Buffers;
using System.Globalization;
using System.Text;
using Betz.Live.Loop;
using Betz.Live.Watching;
using Betz.Live.Wire;
using Betz.Settings;
using Betz.Teaching;

namespace Betz.Live.Redis;

/// <summary>Stream entries as messages for the loop. A good bin allocates nothing.</summary>
internal sealed class EntryReader(RedisOptions options, LiveShape shape, Action<string> notify)
{
    /// <summary>No bin has this number, so a label that matches none is counted as stale.</summary>
    private const long NoBin = long.MaxValue - 1;

    private readonly SyncBook clocks = new(shape.OpenSamples);
    private long lastSequence = -1;
    private bool hasWarned;

    /// <summary>Whether a label has no clocks to wait for, or a bin that agrees with them.</summary>
    public bool IsMatched(StreamEntry label) => label[options.SyncKey] is not { } sync || clocks.Find(sync.Span) is not null;

    /// <summary>Reads an entry of the input stream: a bin, a label or a control.</summary>
    public void Read(StreamEntry entry, Exchange message)
    {
        var samples = entry[options.Input.Key];
        var counter = entry["i"u8].GetValueOrDefault().Span;
        var sync = entry[options.SyncKey].GetValueOrDefault().Span;
        message.Sequence = Counter(counter);
        message.Error = (long)sync.Length + counter.Length > RedisOptions.MostEchoedBytes
            ? $"Keep '{options.SyncField}' and 'i' within {RedisOptions.MostEchoedBytes} bytes."
            : ReadLabel(entry, entry[options.Target.Key], message)
                ?? ReadArray(samples, options.Input, message.Counts, "--input-dtype");
        message.Request = samples is not null ? Request.Bin
            : message.LabelKind != LabelKind.None || message.Points ? Request.Label
            : entry["control"u8] is not null ? Request.Control : Request.Bin;
        if (samples is null && message.Request == Request.Bin)
        {
            message.Error ??= $"The entry has no field '{options.Input.Name}'. Name the one with the bin with --input-field.";
        }

        if (message.Error is not null)
        {
            return;
        }

        Pass(entry, message);
        if (message.Request == Request.Control)
        {
            message.Error = ReadControl(entry, message);
        }
        else if (message.Request == Request.Bin && options.LabelStream is not null)
        {
            lastSequence = message.Sequence ??= lastSequence + 1;
            clocks.Add(lastSequence, sync);
        }
    }

    /// <summary>Reads an entry of the label stream. Its <c>i</c> is its own node's, and says nothing of the bin.</summary>
    public void ReadLate(StreamEntry entry, Exchange message)
    {
        var hasOwnField = shape.Dimensions > 0 || (entry[options.Target.Key] ?? entry[options.Reward.Key]) is not null;
        message.Request = Request.Label;
        message.Error = ReadLabel(entry, hasOwnField ? entry[options.Target.Key] : entry["samples"u8], message);
        if (message.LabelKind == LabelKind.None && !message.Points)
        {
            message.Error = shape.Dimensions > 0
                ? $"The label has no field '{options.Cursor.Name}' or '{options.Goal.Name}'. Name its own with --cursor-field."
                : $"The label has no field '{options.Target.Name}' or 'samples'. Name its own with --target-field.";
        }

        message.Sequence = entry[options.SyncKey] is { } sync
            ? clocks.Find(sync.Span) ?? NoBin
            : Counter(entry["i_in"u8].GetValueOrDefault().Span);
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

    /// <summary>As a JSON string. A value that is not plain text is written in hexadecimal.</summary>
    private static void WriteString(ArrayBufferWriter<byte> json, ReadOnlySpan<byte> value)
    {
        var isText = System.Text.Unicode.Utf8.IsValid(value) && !value.ContainsAnyInRange((byte)0, (byte)31);
        json.Write(isText ? "\""u8 : "\"0x"u8);
        foreach (var letter in value)
        {
            if (isText)
            {
                json.Write(letter is (byte)'"' or (byte)'\\' ? [(byte)'\\', letter] : [letter]);
            }
            else
            {
                letter.TryFormat(json.GetSpan(2), out _, "x2", CultureInfo.InvariantCulture);
                json.Advance(2);
            }
        }

        json.Write("\""u8);
    }

    private void Pass(StreamEntry entry, Exchange message)
    {
        for (var field = 0; field < entry.Fields; field++)
        {
            var isSync = entry.NameOf(field).SequenceEqual(options.SyncKey);
            if (isSync || options.Passes(entry, field))
            {
                WarnOfNearMiss(entry.NameOf(field));
                message.Passed.Write(message.Passed.WrittenCount > 0 ? ","u8 : []);
                WriteString(message.Passed, entry.NameOf(field));
                message.Passed.Write(":"u8);
                WriteString(message.Passed, entry.ValueOf(field));
            }
        }
    }

    // Entries may have any fields, so one cannot be refused as a message would be.
    private void WarnOfNearMiss(ReadOnlySpan<byte> name)
    {
        var isNear = MessageKeys.IsNear(name, options.Target.Key) || MessageKeys.IsNear(name, options.Reward.Key);
        if (isNear && !hasWarned)
        {
            hasWarned = true;
            notify($"The field '{Encoding.UTF8.GetString(name)}' passes through and teaches nothing. " +
                "If it is the label, name it with --target-field or --reward-field.");
        }
    }

    private string? ReadLabel(StreamEntry entry, ReadOnlyMemory<byte>? target, Exchange message)
    {
        var reward = entry[options.Reward.Key];
        message.LabelKind = target is not null ? LabelKind.Target : reward is not null ? LabelKind.Reward : LabelKind.None;
        return target is not null && reward is not null
            ? "The entry has both a target and a reward. Send one."
            : ReadArray(target, options.Target, message.Label, "--target-dtype")
                ?? ReadArray(reward, options.Reward, message.Label, "--reward-dtype")
                ?? ReadPositions(entry, message);
    }

    private string? ReadPositions(StreamEntry entry, Exchange message)
    {
        var cursor = entry[options.Cursor.Key];
        var goal = entry[options.Goal.Key];
        message.Points = shape.Dimensions > 0 && (cursor ?? goal) is not null;
        return !message.Points ? null
            : ReadArray(cursor, options.Cursor, message.Cursor, "--cursor-dtype")
                ?? ReadArray(goal, options.Goal, message.Goal, "--goal-dtype");
    }

    private string? ReadControl(StreamEntry entry, Exchange message)
    {
        if (Names<Control>.Find(entry.Text("control"u8)) is not { } control)
        {
            return $"There is no such control. Send one of {string.Join(", ", Names<Control>.All)}.";
        }

        message.Control = control;
        for (var field = 0; field < entry.Fields; field++)
        {
            if (!options.IsOwn(entry.NameOf(field)))
            {
                message.Arguments[Encoding.UTF8.GetString(entry.NameOf(field))] = Encoding.UTF8.GetString(entry.ValueOf(field));
            }
        }

        return null;
    }
}
