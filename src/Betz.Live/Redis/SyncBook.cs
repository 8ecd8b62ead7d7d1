using System.Text.Json;

namespace Betz.Live.Redis;

/// <summary>
/// The clocks of the latest bins. BRAND's nodes copy a JSON object of clock readings from entry to entry, each adding its own,
/// so a label from another node belongs to the bin with which it agrees on every clock that both have.
/// </summary>
internal sealed class SyncBook(int capacity)
{
    private const int MostClocks = 8;

    private readonly Reading[] readings = new Reading[capacity * MostClocks];
    private readonly (long Sequence, int Clocks)[] bins = new (long, int)[capacity];
    private long added;

    public void Add(long sequence, ReadOnlySpan<byte> sync)
    {
        var slot = (int)(added++ % capacity);
        bins[slot] = (sequence, Read(sync, readings.AsSpan(slot * MostClocks, MostClocks)));
    }

    /// <summary>The sequence number of the newest bin that agrees with these clocks.</summary>
    public long? Find(ReadOnlySpan<byte> sync)
    {
        Span<Reading> wanted = stackalloc Reading[MostClocks];
        wanted = wanted[..Read(sync, wanted)];
        for (var index = added - 1; index >= Math.Max(0, added - capacity); index--)
        {
            var slot = (int)(index % capacity);
            if (Agree(readings.AsSpan(slot * MostClocks, bins[slot].Clocks), wanted))
            {
                return bins[slot].Sequence;
            }
        }

        return null;
    }

    private static bool Agree(ReadOnlySpan<Reading> ofBin, ReadOnlySpan<Reading> ofLabel)
    {
        var shared = 0;
        foreach (var one in ofBin)
        {
            foreach (var other in ofLabel)
            {
                if (one.Clock == other.Clock && one.Value != other.Value)
                {
                    return false;
                }

                shared += one.Clock == other.Clock ? 1 : 0;
            }
        }

        return shared > 0;
    }

    /// <summary>Anything but an object is one clock with no name.</summary>
    private static int Read(ReadOnlySpan<byte> sync, Span<Reading> clocks)
    {
        if (sync.TrimStart((byte)' ') is not [(byte)'{', ..])
        {
            clocks[0] = new Reading(0, Hash(sync));
            return sync.IsEmpty ? 0 : 1;
        }

        var count = 0;
        var json = new Utf8JsonReader(sync);
        try
        {
            for (json.Read(); count < clocks.Length && json.Read() && json.TokenType == JsonTokenType.PropertyName; count++)
            {
                var name = Hash(json.ValueSpan);
                json.Read();
                var start = (int)json.TokenStartIndex;
                json.Skip();
                clocks[count] = new Reading(name, Hash(sync[start..(int)json.BytesConsumed]));
            }
        }
        catch (JsonException)
        {
            return 0;
        }

        return count;
    }

    // FNV-1a. Spaces are passed over, since each node prints the object anew.
    private static ulong Hash(ReadOnlySpan<byte> text)
    {
        var hash = 14695981039346656037;
        foreach (var letter in text)
        {
            hash = letter == ' ' ? hash : (hash ^ letter) * 1099511628211;
        }

        return hash;
    }

    private readonly record struct Reading(ulong Clock, ulong Value);
}
