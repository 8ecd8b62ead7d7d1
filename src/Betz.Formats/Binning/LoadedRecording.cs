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

    /// <summary>Why no bin can be learned from or scored, where a column with no values is the cause.</summary>
    public string? Obstacle { get; init; }

    /// <summary>How far targets follow inputs on this file's clock: the lag, less what the file was saved with.</summary>
    public double LagSeconds { get; init; }

    /// <inheritdoc cref="Bins.LaggedTimes"/>
    public double[]? LaggedTimes { get; init; }

    /// <summary>When a bin's target happens. With no clock, time counts from the file's first bin, not a block's.</summary>
    public double TargetTime(int bin, long binInFile) =>
        LaggedTimes?[bin] ?? ((Recording.Times?[bin] ?? (binInFile * Recording.BinSeconds)) + LagSeconds);
}
