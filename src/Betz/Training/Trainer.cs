using System.Diagnostics;
using System.Globalization;
using Betz.Decoders;
using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;

namespace Betz.Training;

/// <summary>Trains models on recordings, with early stopping.</summary>
public static class Trainer
{
    private const int FewestTrainingBins = 10;

    /// <summary>Targets are standardised, so a validation R² below this is no poor fit but a runaway.</summary>
    private const double RunawayR2 = -1e3;

    /// <summary>No better than always giving the mean.</summary>
    private const double UselessR2 = 0.01;

    /// <summary>
    /// Fits the scaling and the decoder to the training parts, and leaves the model at the pass with the best validation
    /// R², its activity reset. A model that was trained before goes on from its weights. Each recording's inputs are
    /// scaled by its own training part, and the model keeps the scaling of the last.
    /// </summary>
    /// <exception cref="InvalidInputException">A recording does not fit the model, or the first pass diverged.</exception>
    public static TrainingResult Train(Model model, IReadOnlyList<Recording> recordings, TrainingOptions? options = null)
    {
        options ??= new TrainingOptions();
        var schedule = ScheduleFor(model, options);
        model.RequireTrainable();
        RequireData(model, recordings);
        RequireClicks(model, recordings);
        RequireStretch(model.Spec.Options, recordings);
        AdoptClasses(model, recordings);
        var clock = Stopwatch.StartNew();
        var (best, probe) = (model.Clone(), model.Clone());
        var reports = new List<EpochReport>();
        EpochReport? kept = null;
        string? warning = null;
        List<CalibratedRecording> days;
        try
        {
            days = Calibration.FitScaling(model, recordings);
            foreach (var epoch in Passes(model, days, schedule.Epochs, options.Threads ?? Environment.ProcessorCount))
            {
                probe.CopyStateFrom(model);
                var report = new EpochReport(epoch, FrozenScore(probe, days, split => split.Validation), clock.Elapsed);
                if (model.HasDiverged || report.Validation.R2 < RunawayR2)
                {
                    warning = Divergence(model, epoch, kept);
                    break;
                }

                reports.Add(report);
                options.OnEpoch?.Invoke(report);

                // With no validation part the score is NaN, and the last pass is the one kept.
                if (kept is null || !(report.Validation.R2 <= kept.Validation.R2))
                {
                    kept = report;
                    best.CopyStateFrom(model);
                }

                options.Cancellation.ThrowIfCancellationRequested();
                if (epoch - kept.Epoch >= schedule.Patience)
                {
                    break;
                }
            }
        }
        finally
        {
            model.CopyStateFrom(best);
            model.Reset();
        }

        if (kept is null)
        {
            throw new InvalidInputException(warning!);
        }

        (model.Decoder as INewDayLearner)?.ExpectNewDay();
        StructureFit.Apply(model, days);
        TuningFit.Apply(model, recordings[^1]);
        probe.CopyStateFrom(model);
        return new TrainingResult(reports, kept, FrozenScore(probe, days, split => split.Test), warning ?? Collapse(model, kept));
    }

    /// <summary>It takes options, so that a caller can ask before it builds a large model.</summary>
    internal static void RequireStretch(DecoderOptions options, IReadOnlyList<Recording> recordings)
    {
        var lengths = recordings.SelectMany(one => one.Unbroken(one.Split.Train)).Select(range => range.Length);
        options.RequireStretch(lengths.DefaultIfEmpty().Max(), recordings[0].BinSeconds);
    }

    internal static TrainingSchedule ScheduleFor(Model model, TrainingOptions options)
    {
        var usual = model.Spec.Options.Schedule;
        var schedule = new TrainingSchedule(options.Epochs ?? usual.Epochs, options.Patience ?? usual.Patience);
        return schedule is { Epochs: >= 1, Patience: >= 1 }
            ? schedule
            : throw new InvalidInputException("`Epochs` and `Patience` count passes over the data, so each must be 1 or more.");
    }

    private static IEnumerable<int> Passes(Model model, List<CalibratedRecording> days, int epochs, int threads) =>
        model.Decoder is IOfflineLearner offline
            ? offline.Fit(Calibration.Scale(model, days) with { Threads = Math.Max(1, threads) }, epochs)
            : OnlinePasses.Run(model, days, epochs);

    private static Score FrozenScore(Model model, List<CalibratedRecording> days, Func<Split, BinRange> part) =>
        Score.MeanOf([.. days.Select(day => new Playback(day.Enter(model), part(day.Recording.Split)).Run(model))]);

    private static string Divergence(Model model, int epoch, EpochReport? kept) =>
        $"Training diverged in pass {epoch}" + (kept is null ? ". " : $"; the model of pass {kept.Epoch} was kept. ") +
        (model.Spec.Options.RateKey is { } key
            ? $"Lower {model.Cite(key)} in the decoder's settings."
            : "Check that the validation part has the units of the training part.");

    // Steps that are far too large can also kill or saturate every unit, which leaves a tame and useless output.
    private static string? Collapse(Model model, EpochReport kept)
    {
        if (model.Spec.Options.RateKey is not { } key || !(kept.Validation.R2 < UselessR2))
        {
            return null;
        }

        var (rate, usual) = (model.Settings[key], model.Spec.Kind.Schema.ToText(model.Spec.Kind.Configure(null))[key]);
        return double.Parse(rate, CultureInfo.InvariantCulture) > double.Parse(usual, CultureInfo.InvariantCulture)
            ? "Training learned nothing, and may have diverged. " +
                $"Lower '{key}' (now {rate}, by default {usual}) in the decoder's settings."
            : null;
    }

    private static void AdoptClasses(Model model, IReadOnlyList<Recording> recordings)
    {
        var (hasClasses, names) = (recordings[0].HasClasses, recordings[0].TargetNames);
        var isTrained = model.TargetScaler.IsFitted;
        if (recordings.Any(one => one.HasClasses != hasClasses || (hasClasses && !one.TargetNames.SequenceEqual(names)))
            || (isTrained && hasClasses && !(model.Output.ChoosesClass && model.OutputNames.SequenceEqual(names))))
        {
            throw new InvalidInputException(
                "The recordings, and any model that training goes on from, must all have the same classes or none. " +
                "Train a new model on recordings that are labelled alike.");
        }

        model.Output = model.Output with { ChoosesClass = hasClasses || model.Output.ChoosesClass };
    }

    private static void RequireClicks(Model model, IReadOnlyList<Recording> recordings)
    {
        if (model.Output.Click is not { } click)
        {
            return;
        }

        var values =
            recordings.SelectMany(one => Enumerable.Range(0, one.Bins).Select(bin => one.Target(bin)[click])).ToHashSet();
        values.Remove(float.NaN);
        if (!values.Any(value => value > 0) || !values.Contains(0) || values.Any(value => value is < 0 or > 1))
        {
            throw new InvalidInputException(
                $"The click, '{recordings[0].TargetNames[click]}', must be 1 while the person selects and 0 otherwise, " +
                $"but it runs from {values.DefaultIfEmpty().Min():G4} to {values.DefaultIfEmpty().Max():G4}. " +
                "Name another column with `Click`.");
        }
    }

    private static void RequireData(Model model, IReadOnlyList<Recording> recordings)
    {
        ArgumentOutOfRangeException.ThrowIfZero(recordings.Count);
        foreach (var recording in recordings)
        {
            model.RequireFit(recording, needsTargets: true);
            recording.RequirePart(recording.Split.Train);
            recording.RequirePart(recording.Split.Validation);
            recording.RequirePart(recording.Split.Test);
            if (recording.ValidBins(recording.Split.Train) is < FewestTrainingBins and var bins)
            {
                throw new InvalidInputException(
                    $"The training part has {bins} bins with data, and {FewestTrainingBins} is the least. " +
                    "Use a longer recording, narrower bins or a larger first share in `Split`.");
            }
        }
    }
}
