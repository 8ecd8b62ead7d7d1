namespace Betz.Decoders;

/// <summary>A decoder that can let its next lessons count for much more than those that it has had.</summary>
internal interface INewDayLearner
{
    /// <summary>Called as training ends, since the next labels will most likely be those of another day.</summary>
    void ExpectNewDay();
}
