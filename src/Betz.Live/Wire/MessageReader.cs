using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Betz.Evaluation;
using Betz.Live.Loop;

namespace Betz.Live.Wire;

/// <summary>The forms of a message. Its reply takes the same.</summary>
internal static class Forms
{
    public static readonly object Plain = new(), Json = new(), Binary = new();
}

/// <summary>Fills an exchange from a client's bytes, or sets its error. A good bin allocates nothing.</summary>
internal sealed class MessageReader(LiveShape shape, Adaptation adaptation)
{
    /// <summary>Room for every number at full length.</summary>
    public int MostBytes { get; } = (64 << 10) + (32 * (shape.Channels + shape.Outputs));

    public void RefuseOversized(Exchange message) =>
        message.Error = $"The message is over {MostBytes} bytes. Send one bin at a time.";

    public void ReadText(ReadOnlySpan<byte> text, Exchange message)
    {
        text = text[(text.StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0)..];
        text = text[Ascii.Trim(text)];
        message.Tag = text is [(byte)'{', ..] ? Forms.Json : Forms.Plain;
        try
        {
            message.Error = message.Tag == Forms.Json ? ReadJson(text, message) : ReadPlain(text, message);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            message.Error = "The message is not valid JSON. Send one object, with finite numbers only.";
        }
    }

    public void ReadBinary(ReadOnlySpan<byte> bytes, Exchange message)
    {
        message.Tag = Forms.Binary;
        var (bare, label) = (sizeof(long) + (sizeof(float) * shape.Channels), sizeof(float) * shape.Outputs);
        if (bytes.Length != bare && bytes.Length != bare + label)
        {
            message.Error = $"A binary bin has {bare} bytes, or {bare + label} with its target, but this has {bytes.Length}.";
            return;
        }

        message.Sequence = BinaryPrimitives.ReadInt64LittleEndian(bytes);
        bytes[sizeof(long)..bare].CopyTo(MemoryMarshal.AsBytes(message.Counts.AsSpan()));
        bytes[bare..].CopyTo(MemoryMarshal.AsBytes(message.Label.AsSpan()));
        message.LabelKind = bytes.Length > bare ? LabelKind.Target : LabelKind.None;
    }

    private static string? ReadNumbers(ref Utf8JsonReader json, Span<float> values, string key, bool mayBeMissing)
    {
        var (count, isList) = (0, json.TokenType == JsonTokenType.StartArray);
        for (; isList && json.Read() && json.TokenType != JsonTokenType.EndArray; count++)
        {
            var value = float.NaN;
            if (!(json.TokenType == JsonTokenType.Number ? json.TryGetSingle(out value)
                : mayBeMissing && json.TokenType == JsonTokenType.Null))
            {
                return $"Value {count + 1} of '{key}' is not a finite number.";
            }

            values[Math.Min(count, values.Length - 1)] = value;
        }

        return count == values.Length ? null : $"'{key}' must be a list of {values.Length} numbers, but has {count}.";
    }

    private static string? ReadLabel(ref Utf8JsonReader json, Exchange message, LabelKind kind)
    {
        if (json.TokenType == JsonTokenType.Null)
        {
            return null;
        }

        if (message.LabelKind != LabelKind.None)
        {
            return "Give one target or one reward, not both.";
        }

        message.LabelKind = kind;
        return ReadNumbers(ref json, message.Label, Names<LabelKind>.Of(kind), mayBeMissing: true);
    }

    private static string? ReadJson(ReadOnlySpan<byte> text, Exchange message)
    {
        var json = new Utf8JsonReader(text);
        var (hasCounts, hasControl) = (false, false);
        string? problem = null;
        json.Read();
        while (problem is null && json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var key = json;
            json.Read();
            if (key.ValueTextEquals("counts"u8))
            {
                (hasCounts, problem) = (true, ReadNumbers(ref json, message.Counts, "counts", mayBeMissing: false));
            }
            else if (key.ValueTextEquals("target"u8) || key.ValueTextEquals("reward"u8))
            {
                problem = ReadLabel(ref json, message, key.ValueTextEquals("target"u8) ? LabelKind.Target : LabelKind.Reward);
            }
            else if (key.ValueTextEquals("seq"u8))
            {
                message.Sequence = json.TokenType == JsonTokenType.Number && json.TryGetInt64(out var number) ? number : null;
                problem = message.Sequence is null ? "'seq' must be a whole number." : null;
            }
            else if (key.ValueTextEquals("reset"u8))
            {
                message.Restarts = json.TokenType == JsonTokenType.True;
                problem = message.Restarts || json.TokenType == JsonTokenType.False ? null : "'reset' must be true or false.";
            }
            else if (key.ValueTextEquals("control"u8))
            {
                var control = Names<Control>.Find(json.TokenType == JsonTokenType.String ? json.GetString() : null);
                (hasControl, message.Control) = (true, control ?? default);
                problem = control is null ? $"'control' must be one of {string.Join(", ", Names<Control>.All)}." : null;
            }
            else
            {
                problem = "The message has an unknown key. Use seq, counts, target, reward, reset or control.";
            }
        }

        // Reading on throws if anything follows the object.
        _ = problem is null && json.Read();
        var hasBinOrLabel = hasCounts || message.LabelKind != LabelKind.None;
        message.Request = hasControl ? Request.Control : hasCounts ? Request.Bin : Request.Label;
        return problem ?? (hasControl == hasBinOrLabel ? "A message holds counts, a target or a reward; or else a control."
            : message.Restarts && !hasCounts ? "'reset' goes with counts. Alone, send {\"control\":\"reset\"}." : null);
    }

    private string? ReadPlain(ReadOnlySpan<byte> text, Exchange message)
    {
        var (cells, labelled) = (text.Count((byte)',') + 1, adaptation.NeedsTargets());
        if (cells != shape.Channels && !(labelled && cells == shape.Channels + shape.Outputs))
        {
            return $"The model takes {shape.Channels} comma-separated counts" +
                $"{(labelled ? $", which {shape.Outputs} targets may follow" : "")}, but the line has {cells} values.";
        }

        var at = 0;
        foreach (var cell in text.Split((byte)','))
        {
            var value = float.NaN;
            var isMissingTarget = at >= shape.Channels && text[cell].IsEmpty;
            if (!isMissingTarget
                && !(float.TryParse(text[cell], NumberStyles.Float, CultureInfo.InvariantCulture, out value)
                    && float.IsFinite(value)))
            {
                return $"Value {at + 1} of the line is not a finite number.";
            }

            (at < shape.Channels ? ref message.Counts[at] : ref message.Label[at - shape.Channels]) = value;
            at++;
        }

        message.LabelKind = cells > shape.Channels ? LabelKind.Target : LabelKind.None;
        return null;
    }
}
