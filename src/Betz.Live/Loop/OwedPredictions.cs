namespace Betz.Live.Loop;

/// <summary>
/// The predictions for the last bins of a stretch, which a decoder that looks ahead gives only once it has ended.
/// </summary>
internal sealed class OwedPredictions(int most, int outputs)
{
    private readonly long[] sequences = new long[most];
    private readonly float[] values = new float[most * outputs];

    public int Count { get; private set; }

    public long SequenceOf(int index) => sequences[index];

    public Span<float> PredictionOf(int index) => values.AsSpan(index * outputs, outputs);

    public void Add(long sequence, ReadOnlySpan<float> prediction)
    {
        sequences[Count] = sequence;
        prediction.CopyTo(PredictionOf(Count++));
    }

    public void Clear() => Count = 0;
}
