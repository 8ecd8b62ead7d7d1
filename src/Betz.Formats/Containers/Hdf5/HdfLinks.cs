using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>Follows links. PureHDF would look for other files in the current folder, and read them unguarded.</summary>
/// <param name="first">The file that the user named; those that it leads to are closed with it.</param>
internal sealed class HdfLinks(HdfFile first)
{
    public const string Dangling = "link that leads nowhere";

    /// <summary>As in the HDF5 library.</summary>
    private const int MostHops = 16;
    private const int MostFiles = 256;

    private readonly Dictionary<string, HdfFile> others = [];
    private readonly Dictionary<(HdfFile, ulong), List<HdfLink>?> known = [];
    private int hops;

    public List<HdfLink>? Of(HdfNode group, Func<List<HdfLink>?> list) =>
        known.TryGetValue((group.File, group.Address), out var links) ? links : known[(group.File, group.Address)] = list();

    public HdfNode Follow(HdfNode group, HdfLink link)
    {
        hops = 0;
        return Resolve(group, link);
    }

    public void CloseIfFrom(HdfFile file)
    {
        if (file == first)
        {
            others.Values.ToList().ForEach(other => other.Dispose());
        }
    }

    /// <summary>A file that was moved with its companions has them beside it, whatever path it remembers.</summary>
    private static string? Locate(string holder, string stated)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(holder)) ?? "";
        var bareName = stated[(stated.LastIndexOfAny(['/', '\\']) + 1)..];

        // A file does not get to have a network share contacted.
        string[] names = stated is ['/' or '\\', '/' or '\\', ..] ? [bareName] : [stated, bareName];

        // A pipe or a device has no length, and opening one could wait for ever.
        return names.Select(name => Path.Combine(folder, name)).Where(File.Exists)
            .Select(place => File.ResolveLinkTarget(place, returnFinalTarget: true) ?? new FileInfo(place))
            .FirstOrDefault(found => found is FileInfo { Exists: true, Length: > 0 })?.FullName;
    }

    private HdfNode Resolve(HdfNode group, HdfLink link)
    {
        if (link.Address is { } address)
        {
            return group.File.Follow(address, link.Name);
        }

        if (link.Path is not { } path || ++hops > MostHops)
        {
            return new HdfNode(group.File, link.Name, Dangling);
        }

        if (link.OtherFile is not { } stated)
        {
            return Named(link.Name, Descend(path.StartsWith('/') ? group.File.Root : group, path)) ?? Broken(Dangling);
        }

        try
        {
            return Locate(group.File.Path, stated) is not { } found ? Broken($"link to the missing file '{stated}'")
                : Named(link.Name, Descend(Open(found).Root, path)) ?? Broken($"link to '{path}', which '{stated}' lacks");
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            return Broken($"link to the unreadable file '{stated}' ({error.Message.TrimEnd('.')})");
        }

        HdfNode Broken(string obstacle) => new(group.File, link.Name, obstacle);

        static HdfNode? Named(string name, HdfNode? target) => target switch
        {
            null => null,
            { Type: null, Obstacle: { } obstacle } => new HdfNode(target.File, name, obstacle),
            _ => target.File.Follow(target.Address, name),
        };
    }

    private HdfNode? Descend(HdfNode? node, string path)
    {
        foreach (var name in path.Split('/').Where(name => name is not ("" or ".")))
        {
            node = node switch
            {
                null or { Type: null, Obstacle: not null } => node,
                { Links: { } links } => links.FirstOrDefault(link => link.Name == name) is { } next ? Resolve(node, next) : null,
                _ => node.LookUp(name),
            };
        }

        return node;
    }

    private HdfFile Open(string path)
    {
        if (path == Path.GetFullPath(first.Path))
        {
            return first;
        }

        if (others.TryGetValue(path, out var open))
        {
            return open;
        }

        Limits.Check(others.Count + 1, MostFiles, "linked files");
        var stream = File.OpenRead(path);
        try
        {
            Damage.Unless(HdfFile.Recognises(stream), "it is not HDF5");
            return others[path] = new HdfFile(path, stream, this);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }
}
