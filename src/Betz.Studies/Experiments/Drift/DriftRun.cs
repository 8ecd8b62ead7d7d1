using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Streaming;

namespace Betz.Studies.Experiments.Drift;

/// <summary>Ways to predict a recording in one pass. Each gives a row per bin, made before that bin's target was seen.</summary>
internal sealed record DriftRun(
    float[][] Learning, float[][] Frozen, float[][] FrozenSlow, float[][] Control, float[][] Repeating)
{
    public static DriftRun Of(Recording recording, IReadOnlyDictionary<string, string> settings, long seed)
    {
        var (first, second) = (new BinRange(0, recording.Bins / 2), new BinRange(recording.Bins / 2, recording.Bins));
        var model = Untrained(recording, settings, seed);
        var learner = new StreamLearner(model);
        var early = Play(recording, first, model, learner);
        var frozen = model.Clone();

        // Settings that suit learning may suit freezing badly, so a second copy averages its weights for as long as is usual.
        var slow = Untrained(recording, settings.Where(pair => pair.Key != "average").ToDictionary(), seed);
        var slowEarly = Play(recording, first, slow, new StreamLearner(slow));
        var control = Untrained(recording, settings, seed);
        return new DriftRun(
            [.. early, .. Play(recording, second, model, learner)],
            [.. early, .. Play(recording, second, frozen, new StreamLearner(frozen, Adaptation.None))],
            [.. slowEarly, .. Play(recording, second, slow, new StreamLearner(slow, Adaptation.None))],
            Play(recording, new BinRange(0, recording.Bins), control, new StreamLearner(control), rotation: recording.Bins / 2),
            LastTargets(recording));
    }

    /// <summary>How well settings do over the second quarter, having seen nothing of the second half.</summary>
    public static double EarlyR2(Recording recording, IReadOnlyDictionary<string, string> settings, long seed)
    {
        var model = Untrained(recording, settings, seed);
        var predictions = Play(recording, new BinRange(0, recording.Bins / 2), model, new StreamLearner(model));
        return R2(recording, predictions, new BinRange(recording.Bins / 4, recording.Bins / 2));
    }

    public static double R2(Recording recording, float[][] predictions, BinRange part)
    {
        var keeper = new ScoreKeeper(recording.Outputs);
        foreach (var bin in Enumerable.Range(part.Start, part.Length).Where(recording.IsValid))
        {
            keeper.Add(recording.Target(bin), predictions[bin]);
        }

        return keeper.ToScore().R2;
    }

    private static Model Untrained(Recording recording, IReadOnlyDictionary<string, string> settings, long seed) =>
        Model.Create(Catalogue.DefaultName, recording.Channels, recording.Outputs, recording.BinSeconds, settings, seed);

    private static float[][] Play(Recording recording, BinRange part, Model model, StreamLearner learner, int rotation = 0)
    {
        var predictions = new float[part.Length][];
        for (var bin = part.Start; bin < part.End; bin++)
        {
            if (recording.RestartsAt(bin))
            {
                model.Reset();
            }

            var input = recording.Input((bin + rotation) % recording.Bins).ToArray();
            predictions[bin - part.Start] = new float[recording.Outputs];
            learner.Step(new StreamSample(input, recording.Target(bin).ToArray()), predictions[bin - part.Start]);
        }

        return predictions;
    }

    private static float[][] LastTargets(Recording recording)
    {
        var (rows, last) = (new float[recording.Bins][], new float[recording.Outputs]);
        for (var bin = 0; bin < rows.Length; bin++)
        {
            rows[bin] = last;
            last = Finite.All(recording.Target(bin)) ? recording.Target(bin).ToArray() : last;
        }

        return rows;
    }
}
