using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Decoders;
using Betz.Evaluation;
using Betz.Formats.Choosing;
using Betz.Models;
using Betz.Recordings;
using Betz.Settings;
using Betz.Studies;
using Betz.Studies.Pages;
using Betz.Studies.Reports;
using Betz.Studies.Trials;
using Betz.Training;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class TrainCommand : BetzCommand
{
    private readonly Argument<string[]> files = Operands("FILE", "One or more recordings");
    private readonly DecoderChoice decoder = new();
    private readonly DataOptions data = new();
    private readonly StageOptions stage = new();
    private readonly Option<string> click =
        Text("--click", "NAME", "The target, by name or number, that is 1 while the person selects and 0 otherwise");
    private readonly Option<int?> epochs = EpochsOption();
    private readonly Option<int?> patience = PatienceOption();
    private readonly Option<int?> folds = FoldsOption();
    private readonly Option<string> from = Text("--from", "MODEL", "Go on from a trained model");
    private readonly Option<string> output = OutputOption("MODEL", "Where to save the model");
    private readonly Option<string> reportFile = ReportOption();
    private readonly FiguresOption figures = new();

    public TrainCommand()
        : base(
            "train",
            "Train a decoder on recordings and score it on their last part",
            "betz train day1.mat --inputs spikes --targets velocity --bin 50ms -o day1.betz")
    {
        Add(files);
        Add(output);
        decoder.AddTo(this);
        Add(epochs);
        Add(patience);
        Add(folds);
        Add(from);
        Add(reportFile);
        Add(figures);
        data.AddTo(this);
        this.AddOptions([click, .. stage.All]);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var paths = parsed.GetRequiredValue(files);
        var destination = parsed.GetValue(output);
        var page = parsed.GetValue(reportFile);
        RequireOutput(destination, paths);
        RequireOutput(page, [.. paths, parsed.GetValue(from) ?? ""]);
        if (page is not null && destination is not null && Path.GetFullPath(page) == Path.GetFullPath(destination))
        {
            throw new InvalidInputException($"The model and the report would both be '{page}'. Give each its own name.");
        }

        figures.Prepare(parsed);
        var start = parsed.GetValue(from) is { } trained ? Resume(trained, parsed, terminal) : null;
        var build = start is null ? decoder.Read(parsed, parsed.GetValue(Seed)) : _ => start;
        var loaded = ClickColumn.Among(data.Read(parsed), parsed.GetValue(click)).LoadAll(terminal, paths, start);
        RequireOutput(destination, loaded.Select(file => file.TargetsPath ?? ""));
        RequireNoRecordingAt(destination);
        RequireOutput(page, loaded.Select(file => file.TargetsPath ?? ""));
        var recordings = loaded.ConvertAll(file => file.Recording);
        Trainer.RequireStretch(start?.Spec.Options ?? decoder.Options(parsed), recordings);
        var model = build(recordings[0]);
        model.Selection = loaded[0].Resolved.ToSettings();
        var clickOutput = ClickColumn.Find(recordings[0], parsed.GetValue(click)) ?? model.Output.Click;
        model.Output = stage.Read(parsed, model.Output with { Click = clickOutput });
        string?[] doubts =
        [
            Checkup.OfInputs(model, recordings[0]),
            Checkup.OfClasses(recordings),
            ClassAdvice(model, recordings[0]),
            start is null || parsed.GetValue(folds) is null ? null
                : "Each fold starts from the model of --from. If that has seen these recordings, the scores mean nothing.",
        ];
        foreach (var advice in doubts.OfType<string>())
        {
            terminal.Warn(advice);
        }

        var options = new TrainingOptions { Epochs = parsed.GetValue(epochs), Patience = parsed.GetValue(patience) };
        var byFold = parsed.GetValue(folds) is { } count
            ? terminal.WithProgress("Cross-validating", report => CrossValidate(model, recordings, count, options, report))
            : null;
        var result = terminal.WithProgress($"Training {model.DecoderName}", report => Train(model, recordings, options, report));
        if (destination is not null)
        {
            model.Save(destination);
        }

        Print(terminal, model, result, recordings.Sum(recording => recording.Bins), byFold, destination);
        var drawn = new Lazy<Page>(
            () => TrainingReport.Of(model, result, NamedRecording.From(paths, loaded), terminal.Arguments, byFold));
        if (page is not null)
        {
            drawn.Value.Save(page);
            terminal.Line($"Wrote {page}");
        }

        var json = Describe(model, result, destination);
        if (byFold is not null)
        {
            json["folds"] = Json.List(byFold, Json.Of);
        }

        json["figures"] = figures.Save(parsed, terminal, () => drawn.Value);
        json["health"] = terminal.Report(Checkup.OfTrained(model, recordings[^1]));
        return json.WithTiming(model.Timing);
    }

    private static string? ClassAdvice(Model model, Recording recording) =>
        model.Output.Click is null ? ClassLabels.Suspicion(recording) : null;

    private static IReadOnlyList<Score> CrossValidate(
        Model model, List<Recording> recordings, int count, TrainingOptions options, ProgressReport report)
    {
        var (fold, most) = (0, Trainer.ScheduleFor(model, options).Epochs);
        return Folds.Score(model, recordings, count, options with
        {
            OnEpoch = pass =>
            {
                fold += pass.Epoch == 1 ? 1 : 0;
                report((fold - 1 + ((double)pass.Epoch / most)) / count, $"Fold {fold} of {count}, pass {pass.Epoch}");
            },
        });
    }

    private static TrainingResult Train(Model model, List<Recording> recordings, TrainingOptions options, ProgressReport report)
    {
        var most = Trainer.ScheduleFor(model, options).Epochs;
        (model.Decoder as IStagedLearner)?.OnStage = report.Invoke;
        return Trainer.Train(model, recordings, options with
        {
            OnEpoch = pass => report(
                (double)pass.Epoch / most,
                $"Pass {pass.Epoch} of {most}: validation R² {Readable.Fraction(pass.Validation.R2)}"),
        });
    }

    private static void Print(
        Terminal terminal, Model model, TrainingResult result, int bins, IReadOnlyList<Score>? byFold, string? destination)
    {
        if (result.Warning is not null)
        {
            terminal.Warn(result.Warning);
        }

        terminal.Line(
            $"{model.DecoderName} on {bins} bins of {Duration.Format(model.BinSeconds)}, {model.Channels} channels: kept pass " +
            $"{result.BestEpoch} of {result.Epochs.Count}, in {result.Epochs[^1].Elapsed.TotalSeconds:F1} s. With learning off:");
        terminal.PrintScores(model.OutputNames, ("validation", result.Validation), ("test", result.Test));
        if (byFold is not null)
        {
            terminal.Line("Each fold, scored by a model that was trained on the others:");
            terminal.PrintScores(
                model.OutputNames, [.. byFold.Select((score, at) => ($"fold {at + 1}", score)), ("mean", Score.MeanOf(byFold))]);
        }

        terminal.PrintTiming(model.Timing);
        terminal.Line(destination is null ? "The model was not saved; add -o MODEL.betz to keep it." : $"Saved {destination}");
    }

    private static JsonObject Describe(Model model, TrainingResult result, string? destination) => new()
    {
        ["decoder"] = model.DecoderName,
        ["validation"] = Json.Of(result.Validation),
        ["test"] = Json.Of(result.Test),
        ["epochs"] = result.Epochs.Count,
        ["best_epoch"] = result.BestEpoch,
        ["validation_r2_by_epoch"] = Json.List(result.Epochs, pass => Json.Number(pass.Validation.R2)),
        ["train_seconds"] = Math.Round(result.Epochs[^1].Elapsed.TotalSeconds, 3),
        ["diverged"] = result.Warning is not null,
        ["settings"] = Json.Texts(model.Settings),
        ["model"] = destination,
    };

    private Model Resume(string path, ParseResult parsed, Terminal terminal)
    {
        var model = data.OpenModel(parsed, terminal, path, parsed.GetRequiredValue(files)[0]);
        model.RequireTrainable();
        if (model.Spec.Options.IsClosedForm)
        {
            terminal.Warn(
                $"{model.DecoderName} is solved in closed form, so --from keeps its settings and refits its weights from " +
                "nothing. To learn from the earlier recordings too, name them all in one command.");
        }

        return decoder.Name(parsed) is { } name && Catalogue.Find(name).Name != model.DecoderName
            ? throw new InvalidInputException(
                $"'{path}' is a {model.DecoderName} model, not {name}. Leave out --decoder or --from.")
            : model.Reconfigured(decoder.Settings(parsed));
    }
}
