namespace Betz.Decoders;

/// <summary>A decoder that can learn from its inputs alone, as it predicts.</summary>
internal interface IInputLearner : IDecoder
{
    /// <summary>Is on whenever the model tracks its inputs. It starts off, and is no part of the state.</summary>
    bool LearnsFromInputs { get; set; }
}
