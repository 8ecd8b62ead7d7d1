using System.Globalization;
using System.Text.Json;

namespace Betz.Studies.Sweeps;

/// <summary>A value in a plan's JSON that knows its place, so that every refusal can name it.</summary>
internal sealed record PlanNode(string Source, string Place, JsonElement Value)
{
    public bool IsObject => Value.ValueKind == JsonValueKind.Object;

    public bool IsList => Value.ValueKind == JsonValueKind.Array;

    public PlanNode? this[string key] => IsObject && Value.TryGetProperty(key, out var child) ? Child($".{key}", child) : null;

    public static PlanNode Open(string path)
    {
        try
        {
            // Reading it as text deals with byte-order marks and UTF-16.
            var lenient = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
            using var document = JsonDocument.Parse(File.ReadAllText(path), lenient);
            return new PlanNode(path, "$", document.RootElement.Clone());
        }
        catch (JsonException error)
        {
            throw new InvalidInputException(
                $"'{path}', line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}: this is not valid JSON. " +
                @"Look for a missing comma, quote or bracket, or a \ that should be \\ or /.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"Cannot read the plan '{path}': {error.Message} Give a JSON file.", error);
        }
    }

    public InvalidInputException Fault(string message) => new($"'{Source}', at {Place}: {message}");

    /// <summary>Adds this place to any refusal of the work.</summary>
    public T Blame<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InvalidInputException error)
        {
            throw Fault(error.Message);
        }
    }

    public PlanNode Required(string key) => this[key] ?? throw Fault($"\"{key}\" is missing. Add it.");

    public List<(string Key, PlanNode Node)> Members()
    {
        var members = IsObject
            ? Value.EnumerateObject().Select(member => (Key: member.Name, Node: Child($".{member.Name}", member.Value))).ToList()
            : throw Fault("Give an object, in { }.");
        return members.GroupBy(member => member.Key).FirstOrDefault(same => same.Count() > 1) is { } twice
            ? throw twice.Last().Node.Fault("This key appears twice. Keep one.")
            : members;
    }

    public void AllowOnly(params string[] keys)
    {
        if (Members().Find(member => !keys.Contains(member.Key)).Node is { } stray)
        {
            throw stray.Fault($"There is no such key. Choose from: {string.Join(", ", keys)}.");
        }
    }

    public List<PlanNode> Items() => IsList && Value.GetArrayLength() > 0
        ? [.. Value.EnumerateArray().Select((item, index) => Child($"[{index}]", item))]
        : throw Fault("Give a list, in [ ], with at least one entry.");

    /// <summary>The value as it would be typed on the command line; a list is joined by commas.</summary>
    public string Text() => Value.ValueKind switch
    {
        JsonValueKind.String when Value.GetString() is { Length: > 0 } text && !text.Contains('\0') => text,

        // Programs that write JSON often spell a whole number as 4.0.
        JsonValueKind.Number when Value.TryGetDouble(out var number) && double.IsInteger(number) && Math.Abs(number) < 1e15 =>
            number.ToString("F0", CultureInfo.InvariantCulture),
        JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => Value.GetRawText(),
        JsonValueKind.Array => string.Join(',', Items().Select(item => item.Text())),
        _ => throw Fault("Give a number, true, false or text that is not empty."),
    };

    public double Number() =>
        Value.ValueKind == JsonValueKind.Number && Value.TryGetDouble(out var number) && double.IsFinite(number)
            ? number
            : throw Fault("Give a number.");

    public int Whole(int least, int most = int.MaxValue) =>
        Value.ValueKind == JsonValueKind.Number && Number() is var number && double.IsInteger(number)
        && number >= least && number <= most
            ? (int)number
            : throw Fault($"Give a whole number from {least} to {most}.");

    public bool Flag() =>
        Value.ValueKind is JsonValueKind.True or JsonValueKind.False ? Value.GetBoolean() : throw Fault("Give true or false.");

    private PlanNode Child(string step, JsonElement value) => new(Source, Place + step, value);
}
