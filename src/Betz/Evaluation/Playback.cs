using Betz.Models;
using Betz.Recordings;
using Betz.Running;

namespace Betz.Evaluation;

/// <summary>Is told of each bin after its prediction, and before anything is learned from it.</summary>
internal delegate void BinListener(int bin, ReadOnlySpan<float> prediction);

/// <summary>
/// Feeds part of a recording to a runner, for training, scoring and decoding alike. A model with a latency is kept that far
/// ahead in the inputs, so that each prediction meets the bin that it is for.
/// </summary>
internal sealed record Playback(Recording Recording, BinRange Part)
{
    /// <summary>Longer than any decoder's memory of its inputs.</summary>
    private const double LeadInSeconds = 10;

    public RunPolicy Policy { get; init; } = RunPolicy.Bare;

    /// <summary>Bins at the start that are run and learned from, but not scored.</summary>
    public int SkippedBins { get; init; }

    /// <summary>Rotates the inputs against the targets by this many bins, which makes the run a control.</summary>
    public int InputRotation { get; init; }

    /// <summary>Whether the listener gets what the output stage makes of a prediction. Scores never do.</summary>
    public bool HearsOutputStage { get; init; }

    public BinListener? Listener { get; init; }

    /// <summary>The channels that <see cref="Run(Model)"/> masks, counted from 0.</summary>
    public IReadOnlyList<int> Dropped { get; init; } = [];

    /// <summary>Runs the model itself, and scores each prediction as it was made.</summary>
    public Score Run(Model model) => Run(model, out _);

    public Score Run(Model model, out Runner runner)
    {
        var switches = (model.TracksInputs, model.Explores);
        LeadIn(model);
        runner = Start(model, Policy);
        var score = Feed(runner, inputsEnd: Part.End);
        runner.Settle();
        (model.TracksInputs, model.Explores) = switches;
        return score;
    }

    /// <summary>Runs one block of a stream, in which a model with a latency reads on past the part's end.</summary>
    public void RunBlock(Runner runner, bool continues)
    {
        if (!continues)
        {
            runner.Restart();
        }

        Feed(runner, inputsEnd: Recording.Bins);
    }

    private Runner Start(Model model, RunPolicy policy)
    {
        var runner = new Runner(model, policy);
        foreach (var channel in Dropped)
        {
            runner.Mask(channel);
        }

        return runner;
    }

    private Score Feed(Runner runner, int inputsEnd)
    {
        var model = runner.Model;
        if (runner.Dimensions > 0 && Recording.CursorAxes != runner.Dimensions)
        {
            throw new InvalidInputException(
                $"The model moves along {runner.Dimensions} axes, but the recording's cursor has {Recording.CursorAxes}. " +
                "Name its columns with `Cursor`.");
        }

        var keeper = new RecordingScorer(Recording, model.Outputs, model.LatencyBins * model.BinSeconds);
        var output = new float[model.Outputs];
        var next = Part.Start + (int)(runner.Queue.Begun - runner.Queue.Predicted);
        var end = EndOfStretch(Part.Start, inputsEnd);
        for (var bin = Part.Start; bin < Part.End; bin++)
        {
            if (Recording.RestartsAt(bin))
            {
                runner.Restart();
                next = bin;
                end = EndOfStretch(bin, inputsEnd);
            }

            while (!(next < end ? runner.Push(Input(next++), output) : runner.Flush(output)))
            {
            }

            var latest = runner.Latest;
            Listener?.Invoke(bin, HearsOutputStage ? output : latest.Prediction);
            if (runner.Dimensions > 0)
            {
                runner.Point(Recording.Cursor(bin), Recording.Goal(bin), latest.LastSample);
            }

            if (Recording.Outputs != model.Outputs)
            {
                continue;
            }

            if (Recording.IsValid(bin) && bin - Part.Start >= SkippedBins)
            {
                keeper.Add(bin, latest.Prediction);
            }

            // A control's inputs are not those of its bin, and the guard may have left a missing channel out.
            if (InputRotation == 0 || Recording.IsValid(bin))
            {
                runner.Teach(Recording.Target(bin), latest.LastSample);
            }
        }

        return keeper.ToScore();
    }

    // A part cut from a running stream starts as it would in use: with the inputs just before it in mind, never their targets.
    private void LeadIn(Model model)
    {
        var runner = Start(model, RunPolicy.Bare);
        var output = new float[model.Outputs];
        runner.Restart();
        for (var bin = (int)Math.Max(0, Part.Start - (LeadInSeconds / Recording.BinSeconds)); bin < Part.Start; bin++)
        {
            if (Recording.RestartsAt(bin))
            {
                runner.Restart();
            }

            runner.Push(Input(bin), output);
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
