using System.Globalization;
using Betz.Models;
using Betz.Running;
using Betz.Settings;
using Betz.Teaching;

namespace Betz.Training;

/// <summary>
/// A calibration block in mid-session. It collects a runner's labelled bins, trains a copy of the model on them on a thread
/// of its
/// own, and has the runner take that on if it is better on the last 15 % of them, which it was not trained on.
/// </summary>
public sealed class Recalibration
{
    private const double ShortestSeconds = 20;
    private const long MostValues = 50_000_000;

    private readonly Runner runner;
    private readonly Model copy;
    private readonly CalibrationBlock block;
    private readonly TaskCompletionSource<bool> outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile string state = "collecting";
    private long era;

    /// <summary>Takes its memory, on any thread.</summary>
    internal Recalibration(Runner runner, TimeSpan duration)
    {
        var model = runner.Model;
        model.RequireTrainable();
        var longest = Math.Floor(MostValues / 2 / (model.Channels + (2 * model.Outputs)) * model.BinSeconds);
        if (duration.TotalSeconds < ShortestSeconds || duration.TotalSeconds > longest)
        {
            throw new InvalidInputException($"A calibration block of this model lasts from {ShortestSeconds}s to {longest}s.");
        }

        this.runner = runner;
        copy = model.Blank(model.Spec);
        block =
            new CalibrationBlock(model, runner.CursorTeacher, (int)Math.Max(1, duration.TotalSeconds / model.BinSeconds));
    }

    /// <summary>Completes once it is decided: true if the copy is better, and takes over at the runner's next sample.</summary>
    public Task<bool> Outcome => outcome.Task;

    /// <summary>One of collecting, training, better and dropped.</summary>
    internal string State => state;

    /// <summary>Takes the better copy in place of <see cref="Runner.Offer"/>, for a driver that makes the swap itself.</summary>
    internal Func<Model, long, bool>? Deliver { get; init; }

    internal double LabelledSeconds => block.Labelled * copy.BinSeconds;

    /// <summary>
    /// Begins to collect the bins that get a target, or a cursor with its goal. It ends when it has so much of them, or when they
    /// have stopped for ten seconds.
    /// </summary>
    /// <exception cref="InvalidInputException">The model cannot be trained, or a block is under way.</exception>
    public static Recalibration Start(Runner runner, TimeSpan duration)
    {
        var recalibration = new Recalibration(runner, duration);
        recalibration.Begin();
        return recalibration;
    }

    /// <summary>Ends the collecting now. Like <see cref="Start"/>, it belongs on the runner's thread.</summary>
    public void Finish()
    {
        if (state != "collecting")
        {
            return;
        }

        runner.Desk.Collect = null;
        if (LabelledSeconds < ShortestSeconds - copy.BinSeconds)
        {
            Decide(false, $"it has {Math.Floor(LabelledSeconds)}s of labelled bins, and needs {ShortestSeconds}s");
            return;
        }

        state = "training";
        runner.Notify?.Invoke($"Recalibration trains a copy on {Duration.Format(Math.Round(LabelledSeconds))} of labelled bins.");
        new Thread(Train) { Name = "Betz recalibration", IsBackground = true, Priority = ThreadPriority.BelowNormal }.Start();
    }

    internal void Begin()
    {
        if (runner.Desk.Collect is not null || !copy.IsCopyOf(runner.Model))
        {
            throw new InvalidInputException(
                "A calibration block is under way, or the model was just replaced. Finish that first.");
        }

        copy.CopyStateFrom(runner.Model);
        era = runner.Era;
        runner.Desk.Collect = Collect;
    }

    private void Collect(RunBin bin)
    {
        block.Add(bin);
        if (block.IsOver)
        {
            Finish();
        }
    }

    private void Train()
    {
        try
        {
            var recording = block.ToRecording();
            var before = block.ServedScore(recording).R2;
            var after = Trainer.Train(copy, [recording], new TrainingOptions { Threads = 1 }).Test.R2;
            var scores = string.Create(
                CultureInfo.InvariantCulture,
                $"on held-out bins the copy scores R² {after:F2}, and the model in use {before:F2}");

            // A copy that does not beat the labels' own mean has learned nothing, however badly the model did.
            var isBetter = after > Math.Max(0, before);
            var isWanted = isBetter && (Deliver ?? runner.Offer)(copy, era);
            Decide(isWanted, isBetter == isWanted ? scores : "the model was rolled back or replaced meanwhile");
        }
        catch (Exception error)
        {
            // Whatever went wrong here must not end the session.
            Decide(false, error.Message.TrimEnd('.'));
        }
    }

    private void Decide(bool isBetter, string reason)
    {
        state = isBetter ? "better" : "dropped";
        runner.Notify?.Invoke($"Recalibration {(isBetter ? "takes over at the next bin" : "is dropped")}: {reason}.");
        outcome.SetResult(isBetter);
    }
}
