namespace Betz.Teaching;

/// <summary>
/// The latest bins, in a ring. A bin is begun, then predicted (later, by a decoder that looks ahead), and settled once its label
/// can no longer come.
/// </summary>
internal sealed class BinQueue(int openBins, int keptBins, int channels, int outputs)
{
    private readonly RunBin[] bins = [.. Enumerable.Range(0, openBins + keptBins).Select(_ => new RunBin(channels, outputs))];
    private readonly float[][] seen = [.. Enumerable.Range(0, openBins).Select(_ => new float[channels])];

    public int Capacity => bins.Length;

    public long Begun { get; private set; }

    public long Predicted { get; set; }

    public long Settled { get; set; }

    /// <summary>The bin to fill, before <see cref="Begin"/>.</summary>
    public RunBin Next => this[Begun];

    public RunBin this[long index] => bins[index % bins.Length];

    public RunBin Begin(long lastSample, BinFacts facts)
    {
        var bin = this[Begun++];
        bin.Seen = seen[Begun % openBins];
        bin.LastSample = lastSample;
        bin.Facts = facts;
        bin.LabelKind = LabelKind.None;
        bin.Cursor.Fill(float.NaN);
        bin.Goal.Fill(float.NaN);
        return bin;
    }
}
