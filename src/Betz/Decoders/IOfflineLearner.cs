namespace Betz.Decoders;

/// <summary>A decoder that is fitted to stored data. Training prefers this to learning bin by bin.</summary>
internal interface IOfflineLearner : IDecoder
{
    /// <summary>
    /// Fits the weights, pausing after each pass over the data so that the caller can score them, keep them or stop. It
    /// yields the number of the pass just done, from 1. A closed-form fit yields once.
    /// </summary>
    IEnumerable<int> Fit(TrainingSet data, int passes);
}
