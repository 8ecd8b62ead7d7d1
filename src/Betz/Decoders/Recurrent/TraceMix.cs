using Betz.State;

namespace Betz.Decoders.Recurrent;

/// <summary>
/// The weights α and β of the two traces. If adaptive, β passes to α as recent errors rise from the usual to twice that.
/// </summary>
internal sealed class TraceMix(RsnnOptions options, DecoderState state, BinTiming timing)
{
    private const int Recent = 0, Usual = 1, Seen = 2;

    private readonly float[] errors = state.Array<float>("mix.errors", 3, StateRole.Learning);
    private readonly float recentShare = 1 - timing.Decay(TimeSpan.FromSeconds(5));
    private readonly float usualShare = 1 - timing.Decay(TimeSpan.FromSeconds(100));

    /// <summary>Takes in a bin's squared error, and gives the weights for that bin.</summary>
    public (float Fast, float Slow) Observe(float squaredError)
    {
        // Plain means until the running ones have enough behind them.
        var plain = 1 / ++errors[Seen];
        errors[Recent] += Math.Max(recentShare, plain) * (squaredError + 1e-6f - errors[Recent]);
        errors[Usual] += Math.Max(usualShare, plain) * (squaredError + 1e-6f - errors[Usual]);
        var moved = options.AdaptiveMix ? options.Beta * Math.Clamp((errors[Recent] / errors[Usual]) - 1, 0, 1) : 0;
        return ((float)(options.Alpha + moved), (float)(options.Beta - moved));
    }
}
