using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Recurrent;

/// <summary>
/// Turns rewards into errors by trial (Williams 1992): a random move ξ that earns reward R gives the error (R − R̄) ξ.
/// </summary>
internal sealed class Explorer(RsnnOptions options, DecoderContext context)
{
    private const float BaselineShare = 0.02f;

    private readonly Rng rng = context.State.Rng("explorer.rng", ~context.Seed);
    private readonly float[] moves = context.State.Array<float>("explorer.moves", context.Outputs, StateRole.Activity);
    private readonly float[] baselines = context.State.Array<float>("explorer.baselines", context.Outputs, StateRole.Learning);
    private readonly float spread = (float)options.Exploration, tolerance = (float)options.Tolerance;

    /// <summary>The last ξ.</summary>
    public Span<float> Moves => moves;

    public void Move(Span<float> output, bool explores)
    {
        for (var axis = 0; axis < output.Length; axis++)
        {
            moves[axis] = explores ? (float)rng.Normal() : 0;
            output[axis] += spread * moves[axis];
        }
    }

    /// <summary>The targets that are near enough to a value, once it is moved as the last output was.</summary>
    public (float Low, float High) Around(int axis, float value)
    {
        var moved = value + (spread * moves[axis]);
        return (moved - tolerance, moved + tolerance);
    }

    /// <summary>False if the rewards say nothing, since no output that got one was moved.</summary>
    public bool EstimateErrors(ReadOnlySpan<float> rewardByAxis, Span<float> errors)
    {
        var informative = false;
        for (var axis = 0; axis < moves.Length; axis++)
        {
            var tried = moves[axis] != 0 && !float.IsNaN(rewardByAxis[axis]);
            var advantage = tried ? rewardByAxis[axis] - baselines[axis] : 0;
            baselines[axis] += BaselineShare * advantage;
            errors[axis] = advantage * moves[axis];
            informative |= tried;
        }

        return informative;
    }
}
