using Betz.Numerics;

namespace Betz.Decoders.Cascade.Float.Recurrent;

/// <summary>What one bin of the recurrent branch leaves behind for its errors to go back through. All parts are padded.</summary>
internal readonly ref struct RecurrentBin(Span<float> row, RecurrentShape shape)
{
    private readonly Span<float> row = row;

    public Span<float> Gates => row[..shape.Drives];

    public Span<float> MemoriesBefore => row.Slice(shape.Drives, shape.Units);

    /// <summary>What this bin's label found wrong with the signals; zero if it had none.</summary>
    public Span<float> SignalErrors => row.Slice(shape.Drives + shape.Units, shape.Units);

    /// <summary>The spikes of the bin before, the latents, then 1.</summary>
    public Span<float> Features => row.Slice(shape.Drives + (2 * shape.Units), Matrix.Padded(shape.Features));

    public Span<float> Channels => row.Slice(Length(shape) - Matrix.Padded(shape.Channels), Matrix.Padded(shape.Channels));

    public static int Length(RecurrentShape shape) =>
        shape.Drives + (2 * shape.Units) + Matrix.Padded(shape.Features) + Matrix.Padded(shape.Channels);
}
