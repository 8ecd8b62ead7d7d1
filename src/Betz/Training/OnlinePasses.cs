using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;

namespace Betz.Training;

/// <summary>
/// Trains a decoder that learns bin by bin. Several days take turns, a minute each: one that learned them one after another
/// would end up knowing the last, where it should learn what they have in common.
/// </summary>
internal static class OnlinePasses
{
    private const double TurnSeconds = 60;

    /// <summary>Wide bins would otherwise change day more often than a decoder can take one in.</summary>
    private const int FewestBinsInTurn = 500;

    /// <summary>Yields the number of each pass as it ends.</summary>
    public static IEnumerable<int> Run(Model model, IReadOnlyList<CalibratedRecording> days, int epochs)
    {
        var policy = RunPolicy.Training(model.OwnAdaptation());
        var binsInTurn = Math.Max(TurnSeconds / model.BinSeconds, FewestBinsInTurn);
        var turns = days.Count == 1 ? 1 : (int)Math.Max(1, days.Average(day => day.Recording.Split.Train.Length) / binsInTurn);
        for (var epoch = 1; epoch <= epochs; epoch++)
        {
            for (var turn = 0; turn < turns; turn++)
            {
                foreach (var day in days)
                {
                    new Playback(day.Enter(model), Share(day.Recording.Split.Train, turn, turns)) { Policy = policy }.Run(model);
                }
            }

            yield return epoch;
        }
    }

    private static BinRange Share(BinRange part, long turn, int turns) =>
        new(part.Start + (int)(part.Length * turn / turns), part.Start + (int)(part.Length * (turn + 1) / turns));
}
