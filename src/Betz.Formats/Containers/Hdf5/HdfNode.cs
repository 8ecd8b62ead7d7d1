using System.Runtime.InteropServices;
using Betz.Formats.Variables;
using PureHDF;
using PureHDF.VOL.Native;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>A group or a dataset. Its size is checked before any of its values is read.</summary>
internal sealed class HdfNode
{
    /// <summary>Room for the look-up of one chunk, or of one string, in the file's indexes.</summary>
    private const int LookUpBytes = 1 << 16;

    private readonly HdfFile file;
    private readonly IH5Object item;
    private readonly int[] chunk = [];
    private List<HdfNode>? children;

    public HdfNode(HdfFile file, IH5Object item)
    {
        (this.file, this.item, Name) = (file, item, item.Name);
        if (item is IH5Dataset dataset)
        {
            Limits.Check(dataset.Space.Rank, Limits.Dimensions, "dimensions");
            Shape = dataset.Space.Type == H5DataspaceType.Null ? [0] : [.. dataset.Space.Dimensions.Select(int.CreateSaturating)];
            chunk = dataset.Layout.Class == H5DataLayoutClass.Chunked
                ? [.. dataset.Layout.Chunks.Take(Shape.Length).Select(int.CreateSaturating)]
                : [];
            Type = new HdfType(dataset.Type);
            Obstacle = HdfInternals.IsStoredElsewhere(dataset)
                ? $"{Type.Name} stored in other files"
                : HdfInternals.FiltersOf(dataset).Select(UnreadFilter).OfType<string>()
                    .Select(filter => $"{Type.Name} compressed with {filter}").FirstOrDefault();
        }
        else if (IsGroup)
        {
            Address = HdfInternals.AddressOf(item);
        }
        else
        {
            Obstacle = item is IH5UnresolvedLink ? "link that leads nowhere" : "named type";
        }
    }

    public string Name { get; }

    public bool IsGroup => item is IH5Group;

    /// <summary>What tells a group from any other, whatever links lead to it.</summary>
    public ulong Address { get; }

    /// <summary>With the last axis changing fastest.</summary>
    public int[] Shape { get; } = [];

    public long Count => Limits.Product(Shape);

    /// <summary>Null for anything but a dataset.</summary>
    public HdfType? Type { get; }

    /// <summary>Why the values cannot be read, in words that stand in for a type.</summary>
    public string? Obstacle { get; }

    public IReadOnlyList<HdfNode> Children => children ??= ListChildren();

    public HdfNode? this[string name] => Children.FirstOrDefault(child => child.Name == name);

    public bool Has(string attribute) => file.Guard(() => item is not IH5UnresolvedLink && item.AttributeExists(attribute));

    public string? Text(string attribute) => !Has(attribute) ? null : file.Guard(() =>
        Small(attribute) is { } found && new HdfType(found.Type).IsText ? found.Read<string[]>()[0]?.TrimEnd('\0') : null);

    public double? Number(string attribute) => !Has(attribute) ? null : file.Guard<double?>(() =>
        Small(attribute) is { } found && new HdfType(found.Type) is { IsNumber: true } type
            ? type.Unpack(HdfInternals.ReadAsStored(found.Type, () => BytesOf(found)))[0]
            : null);

    public PackedNumbers ReadNumbers() => ReadBytes() is var bytes && Type is { } type ? type.Unpack(bytes) : throw NoArray();

    // PureHDF gives the bytes of any type only when it is handed the buffer.
    public byte[] ReadBytes() => Read(lookUps: 0, (dataset, access) =>
    {
        var bytes = new byte[Count * Type!.Size];
        dataset.Read(access, bytes);
        return bytes;
    });

    public string[] ReadTexts() => [.. Read<string?>(lookUps: Count).Select(text => text?.TrimEnd('\0') ?? "")];

    public ulong[] ReadAddresses()
    {
        file.CountMembers(Count);
        return MemoryMarshal.Cast<NativeObjectReference1, ulong>(Read<NativeObjectReference1>(lookUps: 0)).ToArray();
    }

    /// <summary>The rows of a ragged array.</summary>
    public IEnumerable<PackedNumbers> ReadRows()
    {
        file.CountMembers(Count);
        var element = Type!.Element!;
        var rows = element.Size switch { 1 => Rows<byte>(), 2 => Rows<ushort>(), 4 => Rows<uint>(), _ => Rows<ulong>() };
        return rows.Select(element.Unpack);
    }

    private static string? UnreadFilter(int id) => id switch
    {
        1 or 2 or 3 or 6 or LzfFilter.Id => null,
        4 => "szip",
        5 => "n-bit",
        307 => "bzip2",
        32001 or 32026 => "Blosc",
        32004 => "LZ4",
        32015 => "Zstandard",
        _ => $"filter {id}",
    };

    private static byte[] BytesOf(IH5Attribute number) => number.Type.Size switch
    {
        1 => number.Read<byte[]>(),
        2 => BitConverter.GetBytes(number.Read<ushort[]>()[0]),
        4 => BitConverter.GetBytes(number.Read<uint[]>()[0]),
        _ => BitConverter.GetBytes(number.Read<ulong[]>()[0]),
    };

    private IEnumerable<byte[]> Rows<T>()
        where T : unmanaged =>
        Read<T[]?>(lookUps: Count).Select(row => MemoryMarshal.AsBytes(row.AsSpan()).ToArray());

    private IH5Attribute? Small(string name) =>
        item.Attribute(name) is { Space.Type: not H5DataspaceType.Null, Type.Size: <= LookUpBytes } found
            && found.Space.Dimensions.All(length => length == 1) ? found : null;

    private T[] Read<T>(long lookUps) => Read(lookUps, (dataset, access) => dataset.Read<T[]>(access));

    private T[] Read<T>(long lookUps, Func<NativeDataset, H5DatasetAccess, T[]> read)
    {
        if (item is not NativeDataset dataset || Obstacle is not null)
        {
            throw NoArray();
        }

        if (Count == 0)
        {
            return [];
        }

        Damage.Unless(!chunk.Contains(0), "an array has chunks of no size");
        var bytes = Limits.Product([.. Shape, Type!.Size]);
        var chunks = Limits.Product(Shape.Zip(chunk, (length, step) => ((length - 1) / step) + 1));
        Limits.Check(bytes, file.LargestArrayBytes, "bytes in one variable");
        Limits.Check(Limits.Product([.. chunk, Type.Size]), file.LargestArrayBytes, "bytes in one chunk");
        Limits.Check(chunks, Limits.Chunks, "chunks in one variable");
        var stored = chunk.Length == 0 ? bytes : chunks * Limits.Product([.. chunk, Type.Size]);
        Limits.Check(stored, 2 * file.LargestArrayBytes, "bytes in the chunks of one variable");

        // With the default cache of 1 MB, a chunk is inflated again for each row that crosses it.
        var access = new H5DatasetAccess(ChunkCache: new SimpleReadingChunkCache((int)chunks + 1, ulong.MaxValue / 2));
        return file.Guard(
            () => HdfInternals.ReadAsStored(dataset.Type, () => read(dataset, access)),
            (2 * stored) + ((chunks + lookUps) * LookUpBytes) + (lookUps > 0 ? file.LargestArrayBytes / 256 : 0),
            chunk.Length);
    }

    private InvalidDataException NoArray() => new($"'{Name}' is {Obstacle ?? "a group"} where an array belongs");

    private List<HdfNode> ListChildren()
    {
        List<HdfNode> found = [];
        using var walk = file.Guard(() => ((item as IH5Group)?.Children() ?? []).GetEnumerator());
        while (file.Guard(() => walk.MoveNext() ? new HdfNode(file, walk.Current) : null) is { } child)
        {
            file.CountMembers(1);
            found.Add(child);
        }

        return found;
    }
}
