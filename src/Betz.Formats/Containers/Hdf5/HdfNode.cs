using System.Runtime.InteropServices;
using System.Text;
using Betz.Formats.Containers.Hdf5.Storage;
using Betz.Formats.Variables;
using PureHDF;
using PureHDF.VOL.Native;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>A group or a dataset. Its size is checked before any of its values is read.</summary>
internal sealed class HdfNode
{
    /// <summary>Room for the look-up of one string in the file's indexes.</summary>
    private const int LookUpBytes = 1 << 16;

    private readonly HdfFile file;
    private readonly IH5Object? item;
    private readonly int[] chunk = [];
    private List<HdfNode>? children;

    /// <summary>A link that cannot be followed.</summary>
    public HdfNode(HdfFile file, string name, string obstacle) => (this.file, Name, Obstacle) = (file, name, obstacle);

    public HdfNode(HdfFile file, IH5Object item, string? name = null)
    {
        (this.file, Name) = (file, name ?? item.Name);
        if (item is IH5UnresolvedLink || !file.Owns(item))
        {
            Obstacle = item is IH5UnresolvedLink ? HdfLinks.Dangling : "link by way of another file";
            return;
        }

        (this.item, Address) = (item, HdfInternals.AddressOf(item));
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
                : HdfInternals.FiltersOf(dataset).Select(FilterPipeline.NameIfUnread).OfType<string>()
                    .Select(filter => $"{Type.Name} compressed with {filter}").FirstOrDefault();
        }
        else if (!IsGroup)
        {
            Obstacle = "named type";
        }
    }

    /// <summary>The file that holds it, which is not that of its parent if a link led here.</summary>
    public HdfFile File => file;

    public string Name { get; }

    public bool IsGroup => item is IH5Group;

    public bool IsBrokenLink => item is null;

    /// <summary>What tells it from any other in its file, whatever links lead to it.</summary>
    public ulong Address { get; }

    /// <summary>With the last axis changing fastest.</summary>
    public int[] Shape { get; } = [];

    public long Count => Limits.Product(Shape);

    /// <summary>Null for anything but a dataset.</summary>
    public HdfType? Type { get; }

    /// <summary>Why the values cannot be read, in words that stand in for a type.</summary>
    public string? Obstacle { get; }

    public IReadOnlyList<HdfNode> Children => children ??= Links is { } links
        ? [.. links.Select(link => file.Links.Follow(this, link))]
        : Walk(() => (item as IH5Group)?.Children().Select(child => new HdfNode(file, child))) ?? [];

    /// <summary>Null for all but a group of the new kind.</summary>
    public IReadOnlyList<HdfLink>? Links => IsGroup ? file.Links.Of(this, ListLinks) : null;

    private bool IsChunked => chunk.Length > 0;

    public HdfNode? this[string name] => Children.FirstOrDefault(child => child.Name == name);

    /// <summary>A member of a group of the old kind, found without listing the others.</summary>
    public HdfNode? LookUp(string name) =>
        file.Guard(() => item is IH5Group group && group.LinkExists(name) ? new HdfNode(file, group.Get(name)) : null);

    public bool Has(string attribute) => file.Guard(() => item is not null && item.AttributeExists(attribute));

    public string? Text(string attribute) => !Has(attribute) ? null : file.Guard(() =>
        Small(attribute) is { } found && new HdfType(found.Type).IsText ? found.Read<string[]>()[0]?.TrimEnd('\0') : null);

    public double? Number(string attribute) => !Has(attribute) ? null : file.Guard<double?>(() =>
        Small(attribute) is { } found && new HdfType(found.Type) is { IsNumber: true } type
            ? type.Unpack(HdfInternals.ReadAsStored(found.Type, () => BytesOf(found)))[0]
            : null);

    public PackedNumbers ReadNumbers() => ReadBytes() is var bytes && Type is { } type ? type.Unpack(bytes) : throw NoArray();

    // PureHDF gives the bytes of any type only when it is handed the buffer.
    public byte[] ReadBytes() => IsChunked ? ReadChunks() : Read(lookUps: 0, dataset =>
    {
        var bytes = new byte[Count * Type!.Size];
        dataset.Read(default(H5DatasetAccess), bytes);
        return bytes;
    });

    public string[] ReadTexts() => IsChunked
        ? [.. ReadChunkedTexts().Select(text => Encoding.UTF8.GetString(text.Span).Split('\0')[0])]
        : [.. Read<string?>(lookUps: Count).Select(text => text?.TrimEnd('\0') ?? "")];

    public ulong[] ReadAddresses()
    {
        file.CountMembers(Count);
        return IsChunked
            ? MemoryMarshal.Cast<byte, ulong>(ReadChunks()).ToArray()
            : MemoryMarshal.Cast<NativeObjectReference1, ulong>(Read<NativeObjectReference1>(lookUps: 0)).ToArray();
    }

    /// <summary>The rows of a ragged array.</summary>
    public IEnumerable<PackedNumbers> ReadRows()
    {
        file.CountMembers(Count);
        var element = Type!.Element!;
        var rows = element.Size switch
        {
            _ when IsChunked => ReadChunkedRows(element.Size).Select(row => row.ToArray()),
            1 => Rows<byte>(),
            2 => Rows<ushort>(),
            4 => Rows<uint>(),
            _ => Rows<ulong>(),
        };
        return rows.Select(element.Unpack);
    }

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
        item?.Attribute(name) is { Space.Type: not H5DataspaceType.Null, Type.Size: <= LookUpBytes } found
            && found.Space.Dimensions.All(length => length == 1) ? found : null;

    private T[] Read<T>(long lookUps) => Read(lookUps, dataset => dataset.Read<T[]>());

    private T[] Read<T>(long lookUps, Func<NativeDataset, T[]> read)
    {
        var (dataset, bytes) = Measure();
        return Count == 0 ? [] : file.Guard(
            () => HdfInternals.ReadAsStored(dataset.Type, () => read(dataset)),
            (2 * bytes) + ((1 + lookUps) * LookUpBytes) + (lookUps > 0 ? file.LargestArrayBytes / 256 : 0));
    }

    private byte[] ReadChunks()
    {
        if (Measure().Bytes == 0)
        {
            return [];
        }

        Damage.Unless(!chunk.Contains(0), "an array has chunks of no size");
        var chunks = Limits.Product(Shape.Zip(chunk, (length, step) => ((length - 1) / step) + 1));
        var chunkBytes = Limits.Product([.. chunk, Type!.Size]);
        Limits.Check(chunkBytes, file.LargestArrayBytes, "bytes in one chunk");
        Limits.Check(chunks, Limits.Chunks, "chunks in one variable");
        Limits.Check(chunks * chunkBytes, 2 * file.LargestArrayBytes, "bytes in the chunks of one variable");
        return ChunkedArray.Read(file.NewWalk(), (long)Address, Shape, chunk, Type.Size);
    }

    private IEnumerable<ReadOnlyMemory<byte>> ReadChunkedRows(int elementBytes) =>
        new GlobalHeap(file.NewWalk()).Follow(ReadChunks(), elementBytes, file.LargestArrayBytes);

    private IEnumerable<ReadOnlyMemory<byte>> ReadChunkedTexts() => Type!.Class == H5DataTypeClass.VariableLength
        ? ReadChunkedRows(elementBytes: 1)
        : ReadChunks().Chunk(Type.Size).Select(text => (ReadOnlyMemory<byte>)text.AsMemory().TrimEnd((byte)' '));

    private (NativeDataset Dataset, long Bytes) Measure()
    {
        if (item is not NativeDataset dataset || Obstacle is not null)
        {
            throw NoArray();
        }

        var bytes = Limits.Product([.. Shape, Type!.Size]);
        Limits.Check(bytes, file.LargestArrayBytes, "bytes in one variable");
        return (dataset, bytes);
    }

    private InvalidDataException NoArray() => new($"'{Name}' is {Obstacle ?? "a group"} where an array belongs");

    private List<HdfLink>? ListLinks() => Walk(() => HdfInternals.LinksOf(item!, file.NewWalk().AddressBytes));

    /// <summary>Each step is an operation of its own, so that a large group is not taken for a circle.</summary>
    private List<T>? Walk<T>(Func<IEnumerable<T>?> members)
        where T : class
    {
        using var walk = file.Guard(() => members()?.GetEnumerator());
        if (walk is null)
        {
            return null;
        }

        List<T> found = [];
        while (file.Guard(() => walk.MoveNext() ? walk.Current : null) is { } member)
        {
            file.CountMembers(1);
            found.Add(member);
        }

        return found;
    }
}
