namespace Betz.Decoders;

/// <summary>
/// A reward learner that can tell a copy of itself what it tried. A reward that comes late is about the choice that was served,
/// not the one that the learning copy would make.
/// </summary>
internal interface ITrialKeeper
{
    /// <summary>Writes what the last prediction tried, in at most two values an output.</summary>
    void SaveTrial(Span<float> trial);

    /// <summary>Takes another copy's trial as that of its own last prediction.</summary>
    void AdoptTrial(ReadOnlySpan<float> trial);
}
