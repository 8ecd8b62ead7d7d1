using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Betz.Live.Loop;
using Betz.Live.Watching;
using Betz.Running;
using Betz.Teaching;

namespace Betz.Live.Wire;

/// <summary>The forms of a message. Its reply takes the same.</summary>
internal static class Forms
{
    public static readonly object Plain = new(), Json = new(), Binary = new();
}

/// <summary>Fills an exchange from a client's bytes, or sets its error. A good bin allocates nothing.</summary>
internal sealed class MessageReader(LiveShape shape)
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
        message.Error = message.Tag == Forms.Json ? ReadJson(text, message) : ReadPlain(text, message);
    }

    public void ReadBinary(ReadOnlySpan<byte> bytes, Exchange message)
    {
        message.Tag = Forms.Binary;
        var (bare, label) = (sizeof(long) + (sizeof(float) * shape.Channels), sizeof(float) * shape.Outputs);
        if (shape.Dimensions > 0 && bytes.Length > bare)
        {
            ReadPositions(bytes[bare..], message);
            bytes = bytes[..bare];
        }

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

    /// <summary>Reads the arguments of a control that a route has named.</summary>
    public static void ReadArguments(ReadOnlySpan<byte> body, Exchange message) =>
        message.Error = ReadJson(body, message, namesControl: false);

    private static string? ReadJson(ReadOnlySpan<byte> text, Exchange message, bool namesControl = true)
    {
        try
        {
            var json = new JsonMessage(text, message);
            var problem = namesControl ? json.Read() : json.ReadArguments();
            if (problem is null && message.Request == Request.Control)
            {
                JsonMessage.TakeArguments(message);
            }

            return problem;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return "The message is not valid JSON. Send one object, with finite numbers only.";
        }
    }

    /// <summary>
    /// Under <c>--adapt cursor</c>, the cursor follows the counts in a target's place, and the goal may follow that.
    /// </summary>
    private static void ReadPositions(ReadOnlySpan<byte> bytes, Exchange message)
    {
        var cursor = MemoryMarshal.AsBytes(message.Cursor.AsSpan());
        if (bytes.Length != cursor.Length && bytes.Length != 2 * cursor.Length)
        {
            message.Error =
                $"The cursor takes {cursor.Length} bytes after the counts, and its goal as many, but there are {bytes.Length}.";
            return;
        }

        message.Points = true;
        bytes[..cursor.Length].CopyTo(cursor);
        bytes[cursor.Length..].CopyTo(MemoryMarshal.AsBytes(message.Goal.AsSpan()));
    }

    private string? ReadPlain(ReadOnlySpan<byte> text, Exchange message)
    {
        var cells = text.Count((byte)',') + 1;
        var further = cells - shape.Channels;
        var labelled = shape.Adaptation.NeedsTargets();
        message.Points = further > 0 && (further == shape.Dimensions || further == 2 * shape.Dimensions);
        message.LabelKind = labelled && further == shape.Outputs ? LabelKind.Target : LabelKind.None;
        if (further != 0 && !message.Points && message.LabelKind == LabelKind.None)
        {
            var follows = labelled ? $", which {shape.Outputs} targets may follow"
                : shape.Dimensions > 0 ? $", which {shape.Dimensions} values of the cursor and then of its goal may follow" : "";
            return $"The server takes {shape.Channels} comma-separated counts{follows}, but the line has {cells} values.";
        }

        var at = 0;
        foreach (var cell in text.Split((byte)','))
        {
            var value = float.NaN;
            var isMissing = text[cell].IsEmpty && !text.IsEmpty;
            if (!isMissing
                && !(float.TryParse(text[cell], NumberStyles.Float, CultureInfo.InvariantCulture, out value)
                    && float.IsFinite(value)))
            {
                return $"Value {at + 1} of the line is not a finite number.";
            }

            Cell(message, at++) = value;
        }

        return null;
    }

    private ref float Cell(Exchange message, int at)
    {
        var further = at - shape.Channels;
        return ref further < 0 ? ref message.Counts[at]
            : ref !message.Points ? ref message.Label[further]
            : ref further < shape.Dimensions ? ref message.Cursor[further]
            : ref message.Goal[further - shape.Dimensions];
    }
}
