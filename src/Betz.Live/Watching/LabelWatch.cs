using Betz.Evaluation;
using Betz.Running;

namespace Betz.Live.Watching;

/// <summary>Notices when a way of adapting that needs labels gets none that teach. Any thread may read it.</summary>
internal sealed class LabelWatch(Runner runner, LiveShape shape, Notices notices)
{
    /// <summary>A gap between two trials is a pause, and no fault.</summary>
    private const double PauseSeconds = 2, AlarmSeconds = 10;

    private const int FewestSamples = 20;

    private long untaughtSamples, samplesSinceObstacle;
    private volatile Obstacle obstacle;
    private volatile bool hasTaught, isAlarmed;

    private enum Obstacle
    {
        Absent,
        Stale,
        Useless,
        Refused,
    }

    public Condition? Alarm => isAlarmed && AreNeeded ? Describe() : null;

    /// <summary>Why labels teach nothing now, or null.</summary>
    public string? Pause => AreNeeded && (!hasTaught || HasWaited(PauseSeconds)) ? Describe().Symptom : null;

    private bool AreNeeded => runner.IsLearning && runner.Policy.Adaptation != Adaptation.Inputs;

    public void CountSample()
    {
        if (!AreNeeded)
        {
            return;
        }

        Volatile.Write(ref untaughtSamples, untaughtSamples + 1);
        if (++samplesSinceObstacle > SamplesIn(PauseSeconds))
        {
            obstacle = Obstacle.Absent;
        }

        if (!isAlarmed && HasWaited(AlarmSeconds))
        {
            isAlarmed = true;
            notices.Say(Describe().ToString());
        }
    }

    /// <summary>A label that the guard holds back is not to blame for teaching nothing.</summary>
    public void Take(LabelFate fate, bool isHeldBack)
    {
        if (!AreNeeded)
        {
            return;
        }

        if (fate == LabelFate.Stale || (fate == LabelFate.NotLearned && !isHeldBack))
        {
            Meet(fate == LabelFate.Stale ? Obstacle.Stale : Obstacle.Useless);
            return;
        }

        Volatile.Write(ref untaughtSamples, 0);
        obstacle = Obstacle.Absent;
        hasTaught = true;
        if (isAlarmed)
        {
            isAlarmed = false;
            notices.Say("Labels are in order again.");
        }
    }

    public void Refuse() => Meet(Obstacle.Refused);

    private void Meet(Obstacle met)
    {
        obstacle = met;
        samplesSinceObstacle = 0;
    }

    private double SamplesIn(double seconds) => Math.Max(FewestSamples, seconds / shape.SampleSeconds);

    private bool HasWaited(double seconds) =>
        Volatile.Read(ref untaughtSamples) > SamplesIn(seconds) + (runner.DelayBins * runner.FrontEnd.Stride);

    private Condition Describe()
    {
        var label = runner.Policy.Adaptation switch
        {
            Adaptation.Cursor => "cursor",
            Adaptation.Reward => "reward",
            _ => "target",
        };
        var (symptom, remedy) = obstacle switch
        {
            Obstacle.Stale => (
                "Labels come too late or match no bin, so nothing is learned.",
                "Check their numbers, and raise --label-delay if they are late."),
            Obstacle.Useless => (
                "Labels arrive, but none can be learned from.",
                $"Send a known {label} in the model's units, and mask any channel that is missing."),
            Obstacle.Refused => ("Labels are refused, so nothing is learned.", "The error replies say why."),
            _ => ($"No {label} is arriving, so nothing is learned.", $"Send each bin's {label}, or freeze learning."),
        };
        return ServerFault.NoLabels.With(symptom, remedy);
    }
}
