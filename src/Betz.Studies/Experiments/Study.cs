namespace Betz.Studies.Experiments;

/// <summary>Whether a study works on the user's recordings.</summary>
internal enum RecordingUse
{
    None,
    Optional,
    Required,
}

/// <summary>An experiment that <c>betz study</c> runs by name.</summary>
internal sealed record Study(string Name, string Summary, RecordingUse Recordings, Func<StudyRequest, Findings> Run)
{
    /// <summary>What <c>--long</c> adds; null for a study that has no longer part.</summary>
    public string? LongPart { get; init; }
}
