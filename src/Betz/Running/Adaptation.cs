namespace Betz.Evaluation;

/// <summary>What a model may learn from while it runs.</summary>
public enum Adaptation
{
    /// <summary>Nothing: the model is frozen.</summary>
    None,

    /// <summary>The inputs alone: the scaling follows each channel's mean and variance.</summary>
    Inputs,

    /// <summary>Each bin's target, after its prediction; and the inputs too, if the decoder standardises them.</summary>
    Targets,

    /// <summary>
    /// Only whether each output fell in its target's class; and the inputs, as with <see cref="Targets"/>. The model explores.
    /// </summary>
    Reward,

    /// <summary>
    /// Where the cursor is, and its goal if that is known. A stage before the decoder adapts, so any decoder will do.
    /// </summary>
    Cursor,
}
