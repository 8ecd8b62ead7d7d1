using Betz.Models;

namespace Betz.Live.Loop;

/// <summary>
/// Keeps the last good weights: a copy counts as good once the model has run soundly for a whole period after it.
/// </summary>
internal sealed class DivergenceGuard
{
    /// <summary>In standard deviations of the training targets. No movement comes near it.</summary>
    private const float WildOutput = 1e4f;

    private readonly Model model;
    private readonly int period;
    private readonly float[] centre, spread;
    private Model good, candidate;
    private int age;

    public DivergenceGuard(Model model, LiveShape shape)
    {
        (this.model, good, candidate, period) = (model, model.Clone(), model.Clone(), shape.BinsIn(5, atLeast: 100));
        (centre, spread) = (new float[model.Outputs], [.. Enumerable.Repeat(1f, model.Outputs)]);
        model.TargetScaler.ToUnits(centre);
        model.TargetScaler.ToUnits(spread);
        for (var axis = 0; axis < spread.Length; axis++)
        {
            spread[axis] -= centre[axis];
        }
    }

    /// <summary>Fallbacks since the model last ran soundly for a period.</summary>
    public int Streak { get; private set; }

    /// <summary>Judges the model by the prediction that it has just made, and once a period by all its state.</summary>
    public bool Accepts(ReadOnlySpan<float> prediction, bool learning)
    {
        for (var axis = 0; axis < prediction.Length; axis++)
        {
            var wild = spread[axis] > 0 && Math.Abs(prediction[axis] - centre[axis]) > WildOutput * spread[axis];
            if (!float.IsFinite(prediction[axis]) || (learning && (wild || model.Decoder.HasRunAway)))
            {
                return false;
            }
        }

        if (!learning || ++age < period)
        {
            return true;
        }

        if (!model.IsSound)
        {
            return false;
        }

        (good, candidate, age, Streak) = (candidate, good, 0, 0);
        candidate.CopyStateFrom(model);
        return true;
    }

    public void FallBack()
    {
        Streak++;
        Restore(good);
    }

    /// <summary>Puts earlier weights back. The activity that was copied with them is of another time, and is cleared.</summary>
    public void Restore(Model earlier)
    {
        model.CopyStateFrom(earlier);
        model.Reset();
        good.CopyStateFrom(model);
        candidate.CopyStateFrom(model);
        age = 0;
    }
}
