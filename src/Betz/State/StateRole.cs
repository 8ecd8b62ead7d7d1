namespace Betz.State;

/// <summary>What a buffer of a decoder is for. It decides whether the buffer is reset, saved and counted as weights.</summary>
public enum StateRole
{
    /// <summary>Parameters that prediction reads.</summary>
    Weights,

    /// <summary>What only learning needs: traces, running scales, random generators.</summary>
    Learning,

    /// <summary>What remembers recent inputs, such as membranes. A reset sets it to zero.</summary>
    Activity,

    /// <summary>Working space that carries nothing from one call to the next. It is counted, but not saved.</summary>
    Scratch,

    /// <summary>Activity that only learning reads. A reset sets it to zero, and it is no part of the footprint.</summary>
    Eligibility,
}
