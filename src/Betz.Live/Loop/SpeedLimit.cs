namespace Betz.Live.Loop;

internal static class SpeedLimit
{
    /// <summary>Copies a prediction, shortened to the given length if it is longer. Returns whether it was.</summary>
    public static bool Apply(ReadOnlySpan<float> prediction, float most, Span<float> sent)
    {
        var squares = 0.0;
        foreach (double value in prediction)
        {
            squares += value * value;
        }

        var scale = Math.Min(1, most / Math.Sqrt(squares));
        for (var axis = 0; axis < sent.Length; axis++)
        {
            sent[axis] = (float)(scale * prediction[axis]);
        }

        return scale < 1;
    }
}
