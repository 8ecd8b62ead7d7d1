using Betz.Models;

namespace Betz.Live.Keeping;

internal enum CheckpointKind
{
    /// <summary>A model as it began to serve: at the start, or after a reload or a recalibration.</summary>
    Start,
    Operator,
    Periodic,

    /// <summary>The model that a reload replaced.</summary>
    Reload,

    /// <summary>The model that a recalibration replaced.</summary>
    Recalibration,
}

/// <summary>One checkpoint of the history. Only the decoding thread may touch its model, unless it is the operator's.</summary>
/// <param name="Id">Rises with time.</param>
/// <param name="Time">When it was taken, in UTC.</param>
/// <param name="Kind">Why it was taken.</param>
/// <param name="Error">The recent error then, if there were targets.</param>
/// <param name="IsTrusted">Whether a rollback may go to it unasked.</param>
/// <param name="Model">A copy of the model.</param>
internal sealed record KeptModel(long Id, DateTime Time, CheckpointKind Kind, double? Error, bool IsTrusted, Model Model);
