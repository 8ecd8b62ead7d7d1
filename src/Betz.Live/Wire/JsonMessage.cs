using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Betz.Live.Loop;
using Betz.Settings;
using Betz.Teaching;

namespace Betz.Live.Wire;

/// <summary>Reads a message that is a JSON object. Keys that are not Betz's own are kept for the reply and the log.</summary>
internal ref struct JsonMessage(ReadOnlySpan<byte> text, Exchange message)
{
    private readonly ReadOnlySpan<byte> text = text;
    private Utf8JsonReader json = new(text);
    private bool hasCounts, hasControl;

    private readonly bool TakesCursor => message.Cursor.Length > 0;

    /// <summary>Returns the first problem, or null.</summary>
    public string? Read()
    {
        string? problem = null;
        if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
        {
            throw new JsonException();
        }

        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var found = ReadMember();
            problem ??= found;
            while (json.CurrentDepth > 1 || json.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject)
            {
                json.Read();
            }
        }

        // Reading on throws if anything follows the object.
        json.Read();
        message.Request = hasControl ? Request.Control : hasCounts ? Request.Bin : Request.Label;
        return problem ?? CheckWhole();
    }

    /// <summary>Reads an object of a control's arguments, as the body of a request has them.</summary>
    public string? ReadArguments()
    {
        hasControl = true;
        return Read();
    }

    private readonly string? CheckWhole()
    {
        if (hasControl == (hasCounts || message.Points || message.LabelKind != LabelKind.None))
        {
            return "A message holds counts, a target, a reward or (with --adapt cursor) a cursor; or else a control.";
        }

        return message.Restarts && !hasCounts ? "'reset' goes with counts. Alone, send {\"control\":\"reset\"}." : null;
    }

    private string? ReadMember()
    {
        var key = json;
        json.Read();
        switch (MessageKeys.Find(ref key, TakesCursor))
        {
            case MessageKey.Counts:
                hasCounts = true;
                return ReadNumbers(message.Counts, "counts");
            case MessageKey.Target:
                return ReadLabel(LabelKind.Target);
            case MessageKey.Reward:
                return ReadLabel(LabelKind.Reward);
            case MessageKey.Cursor:
                return ReadPosition(message.Cursor, "cursor");
            case MessageKey.Goal:
                return ReadPosition(message.Goal, "goal");
            case MessageKey.Seq:
                message.Sequence = json.TokenType == JsonTokenType.Number && json.TryGetInt64(out var number) ? number : null;
                return message.Sequence is null ? "'seq' must be a whole number." : null;
            case MessageKey.Reset:
                message.Restarts = json.TokenType == JsonTokenType.True;
                return message.Restarts || json.TokenType == JsonTokenType.False ? null : "'reset' must be true or false.";
            case MessageKey.Control:
                return ReadControl();
            default:
                return Pass(ref key);
        }
    }

    private string? ReadControl()
    {
        var control = Names<Control>.Find(json.TokenType == JsonTokenType.String ? json.GetString() : null);
        hasControl = true;
        message.Control = control ?? default;
        return control is null ? $"'control' must be one of {string.Join(", ", Names<Control>.All)}." : null;
    }

    private string? ReadLabel(LabelKind kind)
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
        return ReadNumbers(message.Label, Names<LabelKind>.Of(kind));
    }

    private string? ReadPosition(Span<float> position, string key)
    {
        message.Points = true;
        return json.TokenType == JsonTokenType.Null ? null : ReadNumbers(position, key);
    }

    private string? ReadNumbers(Span<float> values, string key)
    {
        var isList = json.TokenType == JsonTokenType.StartArray;
        var count = 0;
        for (; isList && json.Read() && json.TokenType != JsonTokenType.EndArray; count++)
        {
            var value = float.NaN;
            var isRead =
                json.TokenType == JsonTokenType.Number ? json.TryGetSingle(out value) : json.TokenType == JsonTokenType.Null;
            if (!isRead)
            {
                return $"Value {count + 1} of '{key}' is not a finite number or null.";
            }

            values[Math.Min(count, values.Length - 1)] = value;
        }

        return count == values.Length ? null : $"'{key}' must be a list of {values.Length} numbers, but has {count}.";
    }

    private string? Pass(ref Utf8JsonReader key)
    {
        if (MessageKeys.Objection(key.ValueSpan, TakesCursor) is { } problem)
        {
            return problem;
        }

        json.Skip();
        var member = text[(int)key.TokenStartIndex..(int)json.BytesConsumed];
        if (!Utf8.IsValid(member))
        {
            return "The message is not valid UTF-8.";
        }

        message.Passed.Write(message.Passed.WrittenCount > 0 ? ","u8 : []);
        var copy = message.Passed.GetSpan(member.Length)[..member.Length];

        // Outside its strings, where they cannot be, JSON may have line breaks; a reply and a row may not.
        member.Replace(copy, (byte)'\n', (byte)' ');
        copy.Replace((byte)'\r', (byte)' ');
        message.Passed.Advance(member.Length);
        return null;
    }

    /// <summary>Takes a control's arguments from among the keys that were passed, as text.</summary>
    public static void TakeArguments(Exchange message)
    {
        using var passed = JsonDocument.Parse($"{{{Encoding.UTF8.GetString(message.Passed.WrittenSpan)}}}");
        foreach (var member in passed.RootElement.EnumerateObject())
        {
            message.Arguments[member.Name] = member.Value.ValueKind switch
            {
                JsonValueKind.Array => string.Join(',', member.Value.EnumerateArray()),
                JsonValueKind.Null => "none",
                _ => member.Value.ToString(),
            };
        }
    }
}
