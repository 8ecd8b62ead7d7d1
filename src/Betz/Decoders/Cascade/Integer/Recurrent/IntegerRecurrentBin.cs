using Betz.Decoders.Cascade.Float.Recurrent;

namespace Betz.Decoders.Cascade.Integer.Recurrent;

/// <summary><see cref="RecurrentBin"/> in integers, with no padding. Memories are in Q14 and errors in Q15.</summary>
internal readonly ref struct IntegerRecurrentBin(Span<short> row, RecurrentShape shape)
{
    private readonly Span<short> row = row;

    public Span<short> Gates => row[..shape.Drives];

    public Span<short> MemoriesBefore => row.Slice(shape.Drives, shape.Units);

    public Span<short> SignalErrors => row.Slice(shape.Drives + shape.Units, shape.Units);

    public Span<short> Features => row.Slice(shape.Drives + (2 * shape.Units), shape.Features);

    public Span<short> Channels => row.Slice(Length(shape) - shape.Channels, shape.Channels);

    public static int Length(RecurrentShape shape) => shape.Drives + (2 * shape.Units) + shape.Features + shape.Channels;
}
