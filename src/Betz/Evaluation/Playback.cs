using Betz.Models;
using Betz.Recordings;

namespace Betz.Evaluation;

/// <summary>Is told of each bin after its prediction, and before anything is learned from it.</summary>
internal delegate void BinListener(int bin, ReadOnlySpan<float> prediction);

/// <summary>The one loop over a recording, for training, scoring and decoding alike: predict, then learn.</summary>
internal sealed record Playback(Recording Recording, BinRange Part)
{
    public Adaptation Adaptation { get; init; }

    /// <summary>Bins at the start that are run and learned from, but not scored.</summary>
    public int SkippedBins { get; init; }

    /// <summary>Rotates the inputs against the targets by this many bins, which makes the run a control.</summary>
    public int InputRotation { get; init; }

    public BinListener? Listener { get; init; }

    /// <summary>Runs the model itself, from reset activity, and scores each prediction as it was made.</summary>
    public Score Run(Model model)
    {
        var keeper = new ScoreKeeper(model.Outputs);
        var prediction = new float[model.Outputs];
        for (var bin = Part.Start; bin < Part.End; bin++)
        {
            if (bin == Part.Start || Recording.RestartsAt(bin))
            {
                model.Reset();
            }

            model.Predict(Recording.Input((int)(((long)bin + InputRotation) % Recording.Bins)), prediction);
            Listener?.Invoke(bin, prediction);
            if (Recording.Outputs != model.Outputs || !Recording.IsValid(bin))
            {
                continue;
            }

            if (bin - Part.Start >= SkippedBins)
            {
                keeper.Add(Recording.Target(bin), prediction);
            }

            if (Adaptation == Adaptation.Targets)
            {
                model.Learn(Recording.Target(bin));
            }
        }

        return keeper.ToScore();
    }
}
