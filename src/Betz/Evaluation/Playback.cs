using Betz.Models;
using Betz.Recordings;

namespace Betz.Evaluation;

/// <summary>Is told of each bin after its prediction, and before anything is learned from it.</summary>
internal delegate void BinListener(int bin, ReadOnlySpan<float> prediction);

/// <summary>
/// The one loop over a recording, for training, scoring and decoding alike: predict, then learn. A model with a latency is kept
/// that far ahead in the inputs, so that each prediction meets the bin that it is for.
/// </summary>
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

    public BinListener? Listener { get; init; }

    /// <summary>Runs the model itself, and scores each prediction as it was made.</summary>
    public Score Run(Model model) => Run(model, continues: false, inputsEnd: Part.End);

    /// <summary>
    /// Runs one block of a stream, in which a model with a latency reads on past the part's end. A block that
    /// <paramref name="continues"/> the one before takes the model's activity as it stands.
    /// </summary>
    public void RunBlock(Model model, bool continues) => Run(model, continues, inputsEnd: Recording.Bins);

    private Score Run(Model model, bool continues, int inputsEnd)
    {
        var keeper = new ScoreKeeper(model.Outputs, model.LatencyBins * model.BinSeconds);
        var prediction = new float[model.Outputs];
        var rewards = new float[model.Outputs];
        var switches = (model.TracksInputs, model.Explores);
        (model.TracksInputs, model.Explores) = (false, false);
        if (!continues)
        {
            LeadIn(model, prediction);
        }

        model.TracksInputs = !FixedScaling && Adaptation.TracksInputsOf(model);
        model.Explores = Adaptation == Adaptation.Reward;
        var missing = Enumerable.Repeat(float.NaN, model.Channels).ToArray();
        var (next, end) = (continues ? Part.Start + model.LatencyBins : Part.Start, EndOfStretch(Part.Start, inputsEnd));
        for (var bin = Part.Start; bin < Part.End; bin++)
        {
            if (Recording.RestartsAt(bin))
            {
                model.Reset();
                (next, end) = (bin, EndOfStretch(bin, inputsEnd));
            }

            for (; next <= bin + model.LatencyBins; next++)
            {
                model.Predict(next < end ? Input(next) : missing, prediction);
            }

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
            if (Recording.RestartsAt(bin))
            {
                model.Reset();
            }

            model.Predict(Input(bin), prediction);
        }
    }

    /// <summary>Where looking ahead from a bin must stop: at a gap, a new trial or the end.</summary>
    private int EndOfStretch(int bin, int inputsEnd)
    {
        var found = Array.BinarySearch(Recording.Restarts, bin + 1);
        var restart = Recording.Restarts.ElementAtOrDefault(found < 0 ? ~found : found);
        return Math.Min(restart > bin ? restart : Recording.Bins, inputsEnd);
    }

    private ReadOnlySpan<float> Input(int bin) => Recording.Input((int)(((long)bin + InputRotation) % Recording.Bins));
}
