using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>The messages that describe a dataset, in either version of the header.</summary>
internal sealed class ObjectHeader
{
    public const int Dataspace = 1;
    public const int OldFill = 4;
    public const int Fill = 5;
    public const int Layout = 8;
    public const int Filters = 11;

    private const int Continuation = 16;
    private const int SharedFlag = 2;

    private readonly Dictionary<int, (int Flags, Fields Body)> messages = [];

    public ObjectHeader(HdfSpace space, long address)
    {
        var start = space.Read(address, 6);
        var isNew = start.AsSpan().StartsWith("OHDR"u8);
        var flags = isNew ? start[5] : 0;
        var prefixBytes = !isNew ? 8 : (flags & 4) == 0 ? 4 : 6;
        var blocks = new Queue<Fields>([isNew ? FirstNewBlock(space, address, flags) : FirstOldBlock(space, address)]);
        while (blocks.TryDequeue(out var block))
        {
            while (block.Left >= prefixBytes)
            {
                var prefix = block.Part(prefixBytes);
                var type = isNew ? prefix.Byte() : prefix.Short();
                var body = block.Part(prefix.Short());
                messages.TryAdd(type, (prefix.Byte(), body));
                if (type == Continuation)
                {
                    var (at, length) = (body.Address(), body.Length());
                    blocks.Enqueue(isNew ? space.Signed(at, length - HdfSpace.ChecksumBytes, "OCHK"u8) : space.At(at, length));
                }
            }
        }
    }

    /// <summary>Hands over a message, which can be read once.</summary>
    public Fields? Take(int type)
    {
        var isThere = messages.Remove(type, out var message);
        Damage.Unless((message.Flags & SharedFlag) == 0, "it uses shared header messages, which Betz does not read");
        return isThere ? message.Body : null;
    }

    private static Fields FirstOldBlock(HdfSpace space, long address) =>
        space.At(address + 16, space.At(address + 8, 4).Number(4));

    private static Fields FirstNewBlock(HdfSpace space, long address, int flags)
    {
        var timeBytes = (flags & 32) == 0 ? 0 : 16;
        var thresholdBytes = (flags & 16) == 0 ? 0 : 4;
        var (sizeAt, width) = (address + 6 + timeBytes + thresholdBytes, 1 << (flags & 3));
        return space.At(sizeAt + width, space.At(sizeAt, width).Number(width));
    }
}
