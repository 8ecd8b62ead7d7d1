using System.Collections;
using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>What PureHDF 2.2 knows but does not make public. The tests fail if another version moves any of it.</summary>
internal static class HdfInternals
{
    private const BindingFlags Members = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly Type Reference = typeof(NativeObject).GetProperty("Reference", Members)!.PropertyType;

    public static ulong AddressOf(IH5Object item) => (ulong)Get(Get(item, "Reference"), "Value")!;

    public static object? ContextOf(IH5Object item) => Get(item, "Context");

    public static int AddressBytes(NativeFile file) => (byte)Get(Get(ContextOf(file), "Superblock"), "OffsetsSize")!;

    public static int LengthBytes(NativeFile file) => (byte)Get(Get(ContextOf(file), "Superblock"), "LengthsSize")!;

    /// <summary>A group's links, unfollowed; null for a group of the old kind, which cannot link to another file.</summary>
    public static IEnumerable<HdfLink>? LinksOf(IH5Object group, int addressBytes)
    {
        var messages = ((IEnumerable)Get(Get(group, "Header"), "HeaderMessages")!).Cast<object>()
            .Select(message => Get(message, "Data")).ToLookup(data => data?.GetType().Name);
        if (messages["LinkInfoMessage"].FirstOrDefault() is not { } index)
        {
            return null;
        }

        var isInHeader = (ulong)Get(index, "BTree2NameIndexAddress")! >= ulong.MaxValue >> (64 - (8 * addressBytes));
        var walk = typeof(NativeGroup).GetMethod("EnumerateLinkMessagesFromLinkInfoMessage", Members)!;
        var links = isInHeader ? messages["LinkMessage"] : ((IEnumerable)walk.Invoke(group, [index])!).Cast<object?>();
        return links.Select(link => ToLink((string)Get(link, "LinkName")!, Get(link, "LinkInfo")));
    }

    /// <summary>Where a number's bits start, how many they are, and how many of them are a float's exponent.</summary>
    public static (int Offset, int Precision, int Exponent) BitsOf(IH5DataType number)
    {
        var bits = ((IEnumerable)Get(MessageOf(number), "Properties")!).Cast<object>().First();
        return (Field("BitOffset"), Field("BitPrecision"), Field("ExponentSize"));

        int Field(string name) => Convert.ToInt32(Get(bits, name), null);
    }

    /// <summary>The public way searches the whole file for each reference, which takes seconds for one cell of spikes.</summary>
    public static IH5Object ObjectAt(NativeFile file, ulong address) => (IH5Object)Reference.GetMethod("Dereference", Members)!
        .Invoke(Activator.CreateInstance(Reference, Members, null, ["", address, file], null), null)!;

    public static IEnumerable<int> FiltersOf(IH5Dataset dataset) =>
        ((IEnumerable?)Get(Get(dataset, "InternalFilterPipeline"), "FilterDescriptions") ?? Array.Empty<object>())
            .Cast<object>().Select(filter => Convert.ToInt32(Get(filter, "Identifier"), null));

    public static bool IsStoredElsewhere(IH5Dataset dataset) =>
        dataset.Layout.Class == H5DataLayoutClass.VirtualStorage || Get(dataset, "InternalExternalFileList") is not null;

    public static bool IsBigEndian(IH5DataType type) => Get(BitFieldOf(type), "ByteOrder")?.ToString() == "BigEndian";

    public static bool IsText(IH5DataType variableLength) => Get(BitFieldOf(variableLength), "Type")?.ToString() == "String";

    /// <summary>PureHDF refuses big-endian numbers; told that they are not, it hands over their bytes as stored.</summary>
    public static T ReadAsStored<T>(IH5DataType type, Func<T> read)
    {
        if (!IsBigEndian(type))
        {
            return read();
        }

        var bits = BitFieldOf(type)!;
        var order = bits.GetType().GetProperty("ByteOrder", Members)!;
        var stored = order.GetValue(bits);
        order.SetValue(bits, Enum.Parse(order.PropertyType, "LittleEndian"));
        try
        {
            return read();
        }
        finally
        {
            order.SetValue(bits, stored);
        }
    }

    private static HdfLink ToLink(string name, object? target) => new(
        name,
        (ulong?)Get(target, "HeaderAddress"),
        (string?)(Get(target, "FullObjectPath") ?? Get(target, "Value")),
        (string?)Get(target, "FilePath"));

    private static object? BitFieldOf(IH5DataType type) => Get(MessageOf(type), "BitField");

    private static object? MessageOf(IH5DataType type) =>
        type.GetType().GetFields(Members).First(field => field.FieldType.Name == "DatatypeMessage").GetValue(type);

    private static object? Get(object? owner, string property) =>
        owner?.GetType().GetProperty(property, Members)?.GetValue(owner);
}
