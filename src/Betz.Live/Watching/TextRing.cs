using System.Buffers;

namespace Betz.Live.Watching;

/// <summary>
/// Texts of any length in fixed memory. One thread writes over the oldest; a reader finds out if it was overtaken.
/// </summary>
internal sealed class TextRing(int capacity)
{
    private readonly byte[] bytes = new byte[capacity];
    private long written;

    public Place Add(ReadOnlySpan<byte> text)
    {
        var place = new Place(written, text.Length);
        Interlocked.Add(ref written, text.Length);
        for (var at = 0; at < text.Length; at++)
        {
            bytes[(place.Start + at) % capacity] = text[at];
        }

        return place;
    }

    public bool TryCopy(Place place, ArrayBufferWriter<byte> copy)
    {
        copy.ResetWrittenCount();
        var text = copy.GetSpan(place.Length);
        for (var at = 0; at < place.Length; at++)
        {
            text[at] = bytes[(place.Start + at) % capacity];
        }

        copy.Advance(place.Length);
        return place.Length == 0 || Interlocked.Read(ref written) - place.Start <= capacity;
    }

    public readonly record struct Place(long Start, int Length);
}
