using System.Collections.ObjectModel;
using System.Numerics.Tensors;
using Betz.Recordings;

namespace Betz.Evaluation;

/// <summary>Scores predictions for a recording's bins, which come in order: as a whole, by trial, and as classes.</summary>
internal sealed class RecordingScorer(Recording recording, int outputs, double latencySeconds)
{
    private readonly ScoreKeeper whole = new(outputs, latencySeconds);
    private readonly SortedDictionary<int, Score> byTrial = [];
    private readonly bool countsTrials = recording.HasOneClassInEachTrial();
    private readonly float[] targetSums = new float[outputs], predictionSums = new float[outputs];
    private readonly List<(int Label, int Decoded)> answers = [];
    private ScoreKeeper? ofTrial;
    private int firstAnswerOfTrial;
    private int trial;

    public void Add(int bin, ReadOnlySpan<float> prediction)
    {
        var target = recording.Target(bin);
        whole.Add(target, prediction);
        for (; trial < recording.Trials.Count && recording.Trials[trial].End <= bin; trial++)
        {
            EndTrial();
        }

        if (trial < recording.Trials.Count && recording.Trials[trial].Start <= bin)
        {
            firstAnswerOfTrial = ofTrial is null ? answers.Count : firstAnswerOfTrial;
            ofTrial ??= new ScoreKeeper(outputs, latencySeconds);
            ofTrial.Add(target, prediction);
            TensorPrimitives.Add(targetSums, target, targetSums);
            TensorPrimitives.Add(predictionSums, prediction, predictionSums);
        }

        if (recording.HasClasses && !countsTrials)
        {
            Count(target, prediction);
        }
    }

    public Score ToScore()
    {
        EndTrial();
        return whole.ToScore().With(ClassScoreOf(answers), byTrial);
    }

    private void EndTrial()
    {
        if (ofTrial is null)
        {
            return;
        }

        if (countsTrials)
        {
            Count(targetSums, predictionSums);
        }

        var classes = ClassScoreOf(answers.Skip(firstAnswerOfTrial));
        byTrial[recording.TrialNumber(trial)] = ofTrial.ToScore().With(classes, ReadOnlyDictionary<int, Score>.Empty);
        ofTrial = null;
        Array.Clear(targetSums);
        Array.Clear(predictionSums);
    }

    private void Count(ReadOnlySpan<float> target, ReadOnlySpan<float> prediction) =>
        answers.Add((TensorPrimitives.IndexOfMax(target), TensorPrimitives.IndexOfMax(prediction)));

    private ClassScore? ClassScoreOf(IEnumerable<(int Label, int Decoded)> counted) =>
        recording.HasClasses ? new ClassScore(recording.TargetNames, [.. counted], countsTrials) : null;
}
