using Betz.Recordings;

namespace Betz.Formats.Binning;

/// <summary>A recording, and how it was taken from its file.</summary>
/// <param name="Recording">The bins.</param>
/// <param name="Resolved">The selection with every choice filled in, for a model to remember.</param>
/// <param name="Notes">What was taken or assumed, as sentences for the user.</param>
/// <param name="InputTotal">The sum of all selected inputs, before any masking.</param>
internal sealed record LoadedRecording(
    Recording Recording, DataSelection Resolved, IReadOnlyList<string> Notes, double InputTotal)
{
    /// <summary>The second file that the targets came from, if any.</summary>
    public string? TargetsPath { get; init; }
}
