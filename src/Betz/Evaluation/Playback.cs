using Betz.Models;
using Betz.Recordings;

namespace Betz.Evaluation;

/// <summary>Is told of each bin after its prediction, and before anything is learned from it.</summary>
internal delegate void BinListener(int bin, ReadOnlySpan<float> prediction);

/// <summary>The one loop over a recording, for training, scoring and decoding alike: predict, then learn.</summary>
internal sealed record Playback(Recording Recording, BinRange Part)
{
    /// <summary>Longer than any decoder's memory of its inputs.</summary>
    private const double LeadInSeconds = 10;

    public Adaptation Adaptation { get; init; }

    /// <summary>Holds the input scaling still whatever the adaptation, as training does.</summary>
    public bool FixedScaling { get; init; }

    /// <summary>Bins at the start that are run and learned from, but not scored.</summary>
    public int SkippedBins { get; init; }

    /// <summary>Rotates the inputs against the targets by this many bins, which makes the run a control.</summary>
    public int InputRotation { get; init; }

    /// <summary>Takes the activity as it stands, for a part that follows straight on from the last run.</summary>
    public bool Continues { get; init; }

    public BinListener? Listener { get; init; }

    /// <summary>Runs the model itself, and scores each prediction as it was made.</summary>
    public Score Run(Model model)
    {
        var keeper = new ScoreKeeper(model.Outputs);
        var prediction = new float[model.Outputs];
        var rewards = new float[model.Outputs];
        var switches = (model.TracksInputs, model.Explores);
        (model.TracksInputs, model.Explores) = (false, false);
        if (!Continues)
        {
            LeadIn(model, prediction);
        }

        model.TracksInputs = !FixedScaling && Adaptation.TracksInputsOf(model);
        model.Explores = Adaptation == Adaptation.Reward;
        for (var bin = Part.Start; bin < Part.End; bin++)
        {
            Predict(model, bin, prediction);
            Listener?.Invoke(bin, prediction);
            if (Recording.Outputs != model.Outputs || !Recording.IsValid(bin))
            {
                continue;
            }

            if (bin - Part.Start >= SkippedBins)
            {
                keeper.Add(Recording.Target(bin), prediction);
            }

            Adaptation.Teach(model, Recording.Target(bin), rewards);
        }

        (model.TracksInputs, model.Explores) = switches;
        return keeper.ToScore();
    }

    // A part cut from a running stream starts as it would in use: with the inputs just before it in mind, never their targets.
    private void LeadIn(Model model, float[] prediction)
    {
        model.Reset();
        for (var bin = (int)Math.Max(0, Part.Start - (LeadInSeconds / Recording.BinSeconds)); bin < Part.Start; bin++)
        {
            Predict(model, bin, prediction);
        }
    }

    private void Predict(Model model, int bin, float[] prediction)
    {
        if (Recording.RestartsAt(bin))
        {
            model.Reset();
        }

        model.Predict(Recording.Input((int)(((long)bin + InputRotation) % Recording.Bins)), prediction);
    }
}
