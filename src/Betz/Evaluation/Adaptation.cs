namespace Betz.Evaluation;

/// <summary>What a model may learn from while it runs.</summary>
public enum Adaptation
{
    /// <summary>Nothing: the model is frozen.</summary>
    None,

    /// <summary>Each bin's target, after the bin has been predicted.</summary>
    Targets,
}
