using System.Text;

namespace Betz.Live.Redis;

internal readonly record struct EntryField(string Name, byte[]? Value)
{
    public EntryField(string name, string text)
        : this(name, Encoding.UTF8.GetBytes(text))
    {
    }
}

internal sealed record StreamEntry(string Id, EntryField[] Fields)
{
    /// <summary>The bytes of the first field with this name, or null.</summary>
    public byte[]? this[string name] => Array.Find(Fields, field => field.Name == name).Value;

    public string? Text(string name) => this[name] is { } bytes ? Encoding.UTF8.GetString(bytes) : null;
}
