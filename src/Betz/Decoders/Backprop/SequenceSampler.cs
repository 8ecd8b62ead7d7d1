using Betz.Numerics;

namespace Betz.Decoders.Backprop;

/// <summary>Draws sequences around random valid bins. None crosses the end of a stretch.</summary>
internal sealed class SequenceSampler
{
    private readonly (Stretch Stretch, int Bin)[] anchors;
    private readonly int warmup;

    public SequenceSampler(IReadOnlyList<Stretch> stretches, int steps, int warmupSteps)
    {
        anchors = [.. from s in stretches from bin in Enumerable.Range(0, s.Bins) where s.Valid[bin] select (s, bin)];
        Steps = Math.Min(steps, stretches.Max(stretch => stretch.Bins));
        warmup = Math.Min(warmupSteps, Steps - 1);
    }

    public int Steps { get; }

    public int ValidBins => anchors.Length;

    public Sequence Draw(Rng random)
    {
        var (stretch, anchor) = anchors[random.Next(anchors.Length)];
        var start = Math.Clamp(anchor - warmup - random.Next(Steps - warmup), 0, Math.Max(0, stretch.Bins - Steps));

        // A decoder really is at rest where a stretch starts, so there it needs no warm-up.
        return new Sequence(stretch, start, Math.Min(Steps, stretch.Bins - start), start == 0 ? 0 : warmup);
    }
}

internal readonly record struct Sequence(Stretch Stretch, int Start, int Steps, int Warmup)
{
    public bool CarriesLoss(int step) => step >= Warmup && step < Steps && Stretch.Valid[Start + step];
}
