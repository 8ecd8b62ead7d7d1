namespace Betz.Training;

/// <summary>How long a model is trained, and who hears of it.</summary>
public sealed record TrainingOptions
{
    /// <summary>The most passes over the training part; the decoder's own default when null.</summary>
    public int? Epochs { get; init; }

    /// <summary>Stop after this many passes without a better validation R²; the decoder's own default when null.</summary>
    public int? Patience { get; init; }

    /// <summary>The most threads that training may use; one per core when null. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>Is called after each pass, on the training thread.</summary>
    public Action<EpochReport>? OnEpoch { get; init; }

    /// <summary>Ends training, with <see cref="OperationCanceledException"/>, after the pass under way.</summary>
    public CancellationToken Cancellation { get; init; }
}
