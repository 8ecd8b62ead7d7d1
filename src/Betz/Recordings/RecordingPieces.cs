namespace Betz.Recordings;

/// <summary>Makes a recording of pieces of another.</summary>
internal static class RecordingPieces
{
    /// <summary>
    /// The pieces, which cut no trial, one after another. Activity is reset between them, and the split keeps trials whole.
    /// </summary>
    public static Recording Joined(this Recording source, IReadOnlyList<BinRange> pieces, Split split)
    {
        int[] bins = [.. pieces.SelectMany(piece => Enumerable.Range(piece.Start, piece.Length))];
        var (inputs, targets) = (new float[bins.Length * source.Channels], new float[bins.Length * source.Outputs]);
        var places = new int[source.Bins];
        foreach (var (place, bin) in bins.Index())
        {
            source.Input(bin).CopyTo(inputs.AsSpan(place * source.Channels));
            source.Target(bin).CopyTo(targets.AsSpan(place * source.Outputs));
            places[bin] = place;
        }

        var kept = source.Trials.Index().Where(trial => bins[places[trial.Item.Start]] == trial.Item.Start)
            .OrderBy(trial => places[trial.Item.Start]).ToArray();
        var trials = Array.ConvertAll(kept, trial => new BinRange(places[trial.Item.Start], places[trial.Item.End - 1] + 1));
        var starts = pieces.Where(piece => piece.Length > 0).Select(piece => piece.Start).ToHashSet();
        return new Recording(inputs, source.Channels, targets, source.Outputs, source.BinSeconds)
        {
            Split = trials.Between(split) ?? split,
            ChannelNames = source.ChannelNames,
            TargetNames = source.TargetNames,
            HasClasses = source.HasClasses,
            Trials = trials,
            TrialNumbers = [.. kept.Select(trial => source.TrialNumber(trial.Index))],
            Restarts = [.. Enumerable.Range(1, bins.Length - 1).Where(at => starts.Contains(bins[at]) || source.RestartsAt(bins[at]))],
        };
    }
}
