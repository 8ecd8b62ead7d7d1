using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;

namespace Betz.Training;

/// <summary>Cross-validation in contiguous folds, of whole trials where a recording has some.</summary>
public static class Folds
{
    private const int MostFolds = 1000;
    private const decimal ValidationShare = 15;

    /// <summary>
    /// Scores each fold with a copy of the model that was trained on the rest. The last 15 % of that rest choose the best pass,
    /// so nothing of a fold enters the scaling, weights or stopping of its own model. The recordings' splits play no part.
    /// </summary>
    /// <param name="model">Where each fold's training starts. It is left as it is.</param>
    /// <param name="recordings">Each is cut into as many folds, and a fold's score is the mean over them.</param>
    /// <param name="count">The number of folds.</param>
    /// <param name="options">For each fold's training.</param>
    /// <exception cref="InvalidInputException">There are too few trials or bins, or a recording does not fit.</exception>
    public static IReadOnlyList<Score> Score(
        Model model, IReadOnlyList<Recording> recordings, int count, TrainingOptions? options = null)
    {
        Require(recordings, count);
        return [.. Enumerable.Range(0, count).Select(fold =>
            Trainer.Train(model.Clone(), [.. recordings.Select(one => HoldingOut(one, fold, count))], options).Test)];
    }

    internal static void Require(IEnumerable<Recording> recordings, int count)
    {
        if (count is < 2 or > MostFolds)
        {
            throw new InvalidInputException($"`Folds` takes a number from 2 to {MostFolds}, not {count}.");
        }

        foreach (var recording in recordings)
        {
            var (most, unit) = HasTrials(recording) ? (recording.Trials.Count, "trials") : (recording.Bins / 2, "pairs of bins");
            if (count > most)
            {
                throw new InvalidInputException($"`Folds` is {count}, but a recording has only {most} {unit}. Give fewer.");
            }
        }
    }

    /// <summary>The recording with a fold moved to its end as the test part. It restarts wherever it was cut.</summary>
    internal static Recording HoldingOut(Recording recording, int fold, int count)
    {
        var test = new BinRange(Boundary(recording, fold, count), Boundary(recording, fold + 1, count));
        var rest = recording.Bins - test.Length;
        var split = Split.At((int)(rest * (100 - ValidationShare) / 100), rest, recording.Bins);
        BinRange[] pieces = [new(0, test.Start), new(test.End, recording.Bins), test];
        return recording.InOrder([.. pieces.SelectMany(piece => Enumerable.Range(piece.Start, piece.Length))], split);
    }

    private static bool HasTrials(Recording recording) => recording.Trials.Count > 1;

    private static int Boundary(Recording recording, long fold, int count) =>
        fold == 0 ? 0
        : fold == count ? recording.Bins
        : HasTrials(recording) ? recording.Trials[(int)(fold * recording.Trials.Count / count)].Start
        : (int)(fold * recording.Bins / count);
}
