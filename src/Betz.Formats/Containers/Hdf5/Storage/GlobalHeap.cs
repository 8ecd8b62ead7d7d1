using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>Where texts and rows of variable length are kept; their array holds only a pointer to each.</summary>
internal sealed class GlobalHeap(HdfSpace space)
{
    private readonly Dictionary<long, Dictionary<long, ReadOnlyMemory<byte>>> collections = [];

    public IEnumerable<ReadOnlyMemory<byte>> Follow(byte[] pointers, int elementBytes, long mostBytes)
    {
        var (fields, total) = (new Fields(pointers, space), 0L);
        while (fields.Left > 0)
        {
            var (length, address, number) = (fields.Number(4) * elementBytes, fields.Address(), fields.Number(4));
            total += length;
            Limits.Check(total, mostBytes, "bytes in one variable");
            var item = length == 0 ? default : Collection(address).GetValueOrDefault(number);
            Damage.Unless(length <= item.Length, "a text or row is not where its address points");
            yield return item[..(int)length];
        }
    }

    private Dictionary<long, ReadOnlyMemory<byte>> Collection(long address)
    {
        if (collections.TryGetValue(address, out var items))
        {
            return items;
        }

        const int PrefixBytes = 16;
        var length = space.Signed(address, PrefixBytes, "GCOL"u8).Skip(4).Length();
        var content = space.At(address + PrefixBytes, length - PrefixBytes);
        collections[address] = items = [];

        // Number 0 is the free room at the end. Items are padded to eight bytes.
        while (content.Left >= PrefixBytes && content.Part(PrefixBytes) is var prefix && prefix.Short() is > 0 and var number)
        {
            var size = prefix.Skip(6).Length();
            items[number] = content.Take(size);
            content.Skip(Math.Min(-size & 7, content.Left));
        }

        return items;
    }
}
