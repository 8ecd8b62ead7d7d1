using System.Text.Json;
using Betz.Models;
using Betz.Studies.Batches;

namespace Betz.Studies.Trials;

/// <summary>A trial of a sweep or a comparison, with its recording. Its ticket is all that another process needs.</summary>
internal sealed class TrialPiece(Trial trial, RecordingSource source) : IPiece<TrialResult>
{
    public Trial Trial => trial;

    public string Key { get; } = PieceKey.Of(
        source.Fingerprint, trial.Decoder, AllSettings(trial), trial.Seed, trial.Epochs, trial.Patience, trial.KeepsModel,
        trial.Folds);

    public string Ticket => JsonSerializer.Serialize(new Written(trial, source.Fingerprint));

    public static TrialPiece FromTicket(string ticket)
    {
        var (trial, fingerprint) = JsonSerializer.Deserialize<Written>(ticket)!;
        return new TrialPiece(trial, new RecordingSource(trial.File, trial.Data, fingerprint));
    }

    /// <summary>Returns the results in the order of the trials. One that fails does not stop the others.</summary>
    public static TrialResult[] RunAll(Runner runner, IReadOnlyList<TrialPiece> pieces, Func<int, TrialResult, string> describe)
    {
        // A result may have been made for the same recording under another name.
        return [.. runner.Run(pieces, describe).Zip(pieces, (result, piece) => result with { Trial = piece.Trial })];
    }

    public TrialResult Run() => trial.Attempt(source.Load);

    public TrialResult Failed(string reason) => new(trial) { Failure = reason };

    private static IReadOnlyDictionary<string, string> AllSettings(Trial trial)
    {
        var kind = Catalogue.Find(trial.Decoder);
        return kind.Describe(kind.Configure(trial.Settings));
    }

    private sealed record Written(Trial Trial, string Fingerprint);
}
