using Betz.Formats.Containers.Hdf5.Storage;
using Betz.Formats.Variables;
using PureHDF;
using PureHDF.VOL.Native;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>An open HDF5 file. Every call into PureHDF goes through <see cref="Guard"/>.</summary>
internal sealed class HdfFile : IDisposable
{
    private const long MostStructureBytes = 256 << 20;

    private readonly Stream stream;
    private readonly GuardedStream guarded;
    private readonly NativeFile native;
    private readonly long origin;
    private long members;

    /// <summary><paramref name="links"/> are those of the file that leads to this one, if any does.</summary>
    public HdfFile(string path, Stream stream, HdfLinks? links = null)
    {
        origin = FindSignature(stream) ?? 0;
        (Path, this.stream, guarded) = (path, stream, new GuardedStream(stream, origin));
        Links = links ?? new HdfLinks(this);
        native = Guard(() => BoundedDriver.Open(guarded));
        Root = Guard(() => new HdfNode(this, native));
    }

    public string Path { get; }

    public HdfNode Root { get; }

    public HdfLinks Links { get; }

    /// <summary>The most that an array can hold. Parts that were never written take no room, hence the constant.</summary>
    public long LargestArrayBytes => Math.Min(Limits.VariableBytes, (guarded.Length * Limits.DeflateRatio) + (16 << 20));

    public static bool Recognises(Stream stream) => FindSignature(stream) is not null;

    public HdfNode Follow(ulong address, string name = "") =>
        Guard(() => new HdfNode(this, HdfInternals.ObjectAt(native, address), name));

    public bool Owns(IH5Object item) => ReferenceEquals(HdfInternals.ContextOf(item), HdfInternals.ContextOf(native));

    public HdfSpace NewWalk() => new(stream, origin, HdfInternals.AddressBytes(native), HdfInternals.LengthBytes(native));

    public void CountMembers(long count) => Limits.Check(members += count, Limits.Members, "groups, arrays and cells");

    public Lazy<T> Later<T>(Func<T> read) => Damage.ExplainLater(Path, read);

    /// <summary>Runs one operation, which may read <paramref name="dataBytes"/> beside the file's own structure.</summary>
    public T Guard<T>(Func<T> operation, long dataBytes = 0)
    {
        guarded.Allowance = Math.Min((8 * guarded.Length) + (1 << 20), MostStructureBytes) + dataBytes;
        try
        {
            return operation();
        }
        catch (Exception error) when (error is not (InvalidDataException or OperationCanceledException))
        {
            // PureHDF reports damage as a plain Exception, or as whatever the wrong number leads to.
            var cause = error.GetBaseException();
            var message = cause is InvalidDataException
                ? cause.Message
                : $"its HDF5 structure cannot be read ({cause.Message.TrimEnd('.')})";
            throw new InvalidDataException(message, error);
        }
    }

    public void Dispose()
    {
        Links.CloseIfFrom(this);
        native.Dispose();
        guarded.Dispose();
        stream.Dispose();
    }

    /// <summary>It is at the start, or behind a header of 512 bytes (MATLAB's) or a doubling of that.</summary>
    private static long? FindSignature(Stream stream)
    {
        Span<byte> found = stackalloc byte[4];
        long? start = null;
        for (long at = 0; start is null && at <= Math.Min(stream.Length - found.Length, 1 << 16); at = Math.Max(512, at * 2))
        {
            stream.Position = at;
            stream.ReadExactly(found);
            start = found is [0x89, (byte)'H', (byte)'D', (byte)'F'] ? at : null;
        }

        stream.Position = 0;
        return start;
    }
}
