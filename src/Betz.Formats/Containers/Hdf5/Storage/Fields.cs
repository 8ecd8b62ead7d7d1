using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>Reads the little-endian fields of one structure in turn.</summary>
internal sealed class Fields(ReadOnlyMemory<byte> bytes, HdfSpace space)
{
    public int Left => bytes.Length;

    public ReadOnlyMemory<byte> Take(long count)
    {
        Damage.Unless(count >= 0 && count <= Left, "a part of it claims an impossible length");
        var taken = bytes[..(int)count];
        bytes = bytes[(int)count..];
        return taken;
    }

    public Fields Part(long count) => new(Take(count), space);

    public Fields Skip(long count)
    {
        Take(count);
        return this;
    }

    public Fields Expect(ReadOnlySpan<byte> signature)
    {
        Damage.Unless(Take(signature.Length).Span.SequenceEqual(signature), "a part of it is not where its address points");
        return this;
    }

    public int Byte() => (int)Number(1);

    public int Short() => (int)Number(2);

    public long Number(int width)
    {
        Damage.Unless(width <= sizeof(long), "a number in its structure is too wide");
        var (digits, value) = (Take(width), 0L);
        for (var at = width - 1; at >= 0; at--)
        {
            value = (value << 8) | digits.Span[at];
        }

        return value;
    }

    public long Address() => AllOnesAsNowhere(space.AddressBytes);

    /// <summary>An unlimited length is <see cref="HdfSpace.Nowhere"/>.</summary>
    public long Length() => AllOnesAsNowhere(space.LengthBytes);

    public long[] Numbers(int count, int width) => [.. Enumerable.Range(0, count).Select(_ => Number(width))];

    private long AllOnesAsNowhere(int width)
    {
        var value = Number(width);
        return width < sizeof(long) && value == (1L << (8 * width)) - 1 ? HdfSpace.Nowhere : value;
    }
}
