using System.Buffers.Binary;
using System.Text.Json;
using Betz.State;

namespace Betz.Storage;

/// <summary>A tensor as the header of a safetensors file describes it, with its bytes.</summary>
internal sealed record StoredTensor(string Type, int[] Shape, ReadOnlyMemory<byte> Bytes);

/// <summary>The safetensors container: a 64-bit length, a JSON header of that length, then the tensors' bytes.</summary>
internal sealed record Safetensors(
    IReadOnlyDictionary<string, string> Metadata, IReadOnlyDictionary<string, StoredTensor> Tensors)
{
    public const int LengthBytes = sizeof(long);

    private const string MetadataKey = "__metadata__";
    private const int MostHeaderBytes = 16 << 20;

    public static byte[] Serialise(
        IEnumerable<KeyValuePair<string, string>> metadata,
        IEnumerable<(string Name, StateBuffer Buffer)> tensors,
        byte[]? spare = null)
    {
        // Widest elements first and a header padded to 8 bytes keep every tensor aligned for readers that map the file.
        var ordered = tensors.OrderByDescending(tensor => tensor.Buffer.Type.Size).ToList();
        var header = Header(metadata, ordered);
        var at = LengthBytes + ((header.Length + 7) / 8 * 8);
        var length = at + ordered.Sum(tensor => tensor.Buffer.ByteLength);
        var file = spare?.Length == length ? spare : new byte[length];
        BinaryPrimitives.WriteInt64LittleEndian(file, at - LengthBytes);
        file.AsSpan(LengthBytes..at).Fill((byte)' ');
        header.CopyTo(file, LengthBytes);
        foreach (var (_, buffer) in ordered)
        {
            buffer.CopyTo(file.AsSpan(at));
            at += buffer.ByteLength;
        }

        return file;
    }

    /// <summary>Whether a file that begins with these bytes could be in this format.</summary>
    public static bool Recognises(ReadOnlySpan<byte> start) =>
        start.Length > LengthBytes && start[LengthBytes] == '{'
        && BinaryPrimitives.ReadUInt64LittleEndian(start) <= MostHeaderBytes;

    /// <exception cref="InvalidDataException">The header is malformed or points outside the file.</exception>
    public static Safetensors Parse(byte[] file)
    {
        var dataStart = LengthBytes + BinaryPrimitives.ReadInt32LittleEndian(file);
        if (dataStart > file.Length)
        {
            throw new InvalidDataException("it is cut off");
        }

        try
        {
            using var header = JsonDocument.Parse(file.AsMemory(LengthBytes..dataStart));
            var entries = header.RootElement.EnumerateObject().ToDictionary(entry => entry.Name, entry => entry.Value);
            var metadata = entries.Remove(MetadataKey, out var texts)
                ? texts.EnumerateObject().ToDictionary(text => text.Name, text => text.Value.GetString() ?? "")
                : [];
            return new Safetensors(metadata, entries.ToDictionary(e => e.Key, e => Tensor(e.Value, file.AsMemory(dataStart))));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException
            or FormatException or ArgumentException or IndexOutOfRangeException)
        {
            throw new InvalidDataException("its header is malformed", error);
        }
    }

    private static StoredTensor Tensor(JsonElement entry, ReadOnlyMemory<byte> data)
    {
        var offsets = entry.GetProperty("data_offsets");
        var (start, end) = (offsets[0].GetInt32(), offsets[1].GetInt32());
        return end > data.Length
            ? throw new InvalidDataException("it is cut off")
            : new StoredTensor(
                entry.GetProperty("dtype").GetString() ?? "",
                [.. entry.GetProperty("shape").EnumerateArray().Select(size => size.GetInt32())],
                data[start..end]);
    }

    private static byte[] Header(
        IEnumerable<KeyValuePair<string, string>> metadata, List<(string Name, StateBuffer Buffer)> tensors)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteStartObject(MetadataKey);
            foreach (var (key, text) in metadata)
            {
                json.WriteString(key, text);
            }

            json.WriteEndObject();
            var offset = 0;
            foreach (var (name, buffer) in tensors)
            {
                json.WriteStartObject(name);
                json.WriteString("dtype", buffer.Type.Name);
                WriteNumbers(json, "shape", buffer.Shape);
                WriteNumbers(json, "data_offsets", [offset, offset += buffer.ByteLength]);
                json.WriteEndObject();
            }

            json.WriteEndObject();
        }

        return bytes.ToArray();
    }

    private static void WriteNumbers(Utf8JsonWriter json, string name, int[] numbers)
    {
        json.WriteStartArray(name);
        Array.ForEach(numbers, json.WriteNumberValue);
        json.WriteEndArray();
    }
}
