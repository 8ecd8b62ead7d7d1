using Betz.Models;

namespace Betz.Health;

/// <summary>
/// Keeps the last good weights: a copy counts as good once the model has run soundly for a whole period after it.
/// </summary>
internal sealed class DivergenceGuard(Model model)
{
    /// <summary>In standard deviations of the training targets. No movement comes near it.</summary>
    private const float WildOutput = 1e4f;

    private const double PeriodSeconds = 10, FewestPeriodBins = 128;

    private readonly int period = (int)Math.Max(PeriodSeconds / model.BinSeconds, FewestPeriodBins);
    private Model good = model.Clone();
    private Model newer = model.Clone();
    private int age;

    /// <summary>Fallbacks since the model last ran soundly for a period.</summary>
    public int Streak { get; private set; }

    public Model Good => good;

    /// <summary>Judges the model by the prediction that it has just made, and once a period by all its state.</summary>
    public bool Accepts(ReadOnlySpan<float> prediction, bool learning, bool mayKeep)
    {
        for (var axis = 0; axis < prediction.Length; axis++)
        {
            var (spread, centre) = model.TargetScaler.LineOf(axis);
            var isWild = Math.Abs(prediction[axis] - centre) > WildOutput * spread;
            if (!float.IsFinite(prediction[axis]) || (learning && (isWild || model.Decoder.HasRunAway)))
            {
                return false;
            }
        }

        if (!learning || !mayKeep || ++age < period)
        {
            return true;
        }

        if (!model.IsSound)
        {
            return false;
        }

        (good, newer) = (newer, good);
        newer.CopyStateFrom(model);
        age = 0;
        Streak = 0;
        return true;
    }

    /// <summary>Counts a fallback, and returns the state to go back to.</summary>
    public Model FallBack()
    {
        Streak++;
        return good;
    }

    /// <summary>Takes the model as it now stands for good.</summary>
    public void Restart()
    {
        good.CopyStateFrom(model);
        newer.CopyStateFrom(model);
        age = 0;
    }
}
