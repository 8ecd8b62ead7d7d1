namespace Betz.Decoders;

/// <summary>An offline learner whose single pass can be long, and which therefore tells of the stages within it.</summary>
internal interface IStagedLearner : IOfflineLearner
{
    /// <summary>Hears the share of the pass that is done and what comes next. A short fit is silent.</summary>
    Action<double, string>? OnStage { get; set; }
}
