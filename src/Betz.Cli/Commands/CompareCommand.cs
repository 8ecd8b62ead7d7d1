using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Recordings;
using Betz.Studies.Comparisons;
using Betz.Studies.Reports;
using Betz.Studies.Trials;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class CompareCommand : BetzCommand
{
    private readonly Argument<string[]> files = Operands("FILE", "One or more recordings");
    private readonly Option<string> decoders = new("--decoders")
    {
        Description = "Names that 'betz decoders' lists; LABEL=NAME lets one appear twice",
        HelpName = "A,B",
        Required = true,
    };

    private readonly Option<string[]> set = SettingsByDecoderOption();
    private readonly SeedsOption seedCount = new();
    private readonly BatchOptions batch = new();
    private readonly Option<int?> epochs = EpochsOption();
    private readonly Option<int?> patience = PatienceOption();
    private readonly Option<int?> folds = FoldsOption();
    private readonly Option<string> report = ReportOption();
    private readonly FiguresOption figures = new();
    private readonly Option<string> encode = DecoderChoice.EncodeOption();
    private readonly DataOptions data = new();

    public CompareCommand()
        : base(
            "compare",
            "Train several decoders on each recording with several seeds, and compare their scores and costs",
            "betz compare day1.npz day2.npz --decoders wiener,hebbian --set hebbian.hidden=64,32 --seeds 3 --report compare.html")
    {
        Add(files);
        this.AddOptions(decoders, set, encode, epochs, patience, folds, report, figures, seedCount);
        batch.AddTo(this);
        data.AddTo(this);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var (paths, destination) = (parsed.GetRequiredValue(files), parsed.GetValue(report));
        var seeds = seedCount.Read(parsed, parsed.GetValue(Seed));
        var runner = batch.Read(parsed, terminal, store => SweepCommand.TrialTask(store, Environment.CurrentDirectory));
        RequireCounts(parsed);
        BatchOptions.MakeRoomFor(destination, runner);
        RequireOutput(destination, paths);
        figures.Prepare(parsed);
        var contenders = Contender.Parse(parsed.GetRequiredValue(decoders), DecoderChoice.ParseSettings(parsed.GetValue(set)));
        if (parsed.GetValue(encode) is { } encoder)
        {
            contenders = [.. contenders.Select(contender => contender.EncodedBy(encoder))];
        }

        // Each recording gets its own models, so each is read on its own terms.
        var loaded = data.LoadEach(parsed, terminal, paths);
        RequireOutput(destination, loaded.Select(file => file.TargetsPath ?? ""));
        loaded.Select(file => ClassLabels.Suspicion(file.Recording)).OfType<string>().Distinct().ToList().ForEach(terminal.Warn);
        var plan = new ComparisonPlan(NamedRecording.From(paths, loaded), contenders, seeds)
        {
            Data = data.Read(parsed),
            Epochs = parsed.GetValue(epochs),
            Patience = parsed.GetValue(patience),
            Folds = parsed.GetValue(folds),
        };

        var comparison = terminal.WithProgress("Training", runner, () => plan.Run(runner));
        terminal.NoteReuse(runner);
        Print(terminal, comparison);
        if (destination is not null)
        {
            ComparisonReport.Of(comparison, terminal.Arguments).Save(destination);
            terminal.Line($"Wrote {destination}");
        }

        return new JsonObject
        {
            ["decoders"] = Json.List(comparison.Standings, standing => Describe(comparison, standing)),
            ["best"] = comparison.Best?.Name,
            ["failed_trials"] = comparison.Standings.Sum(standing => standing.Trials.Count(trial => trial.Failure is not null)),
            ["reused_trials"] = runner.Reused,
            ["report"] = destination,
            ["figures"] = figures.Save(parsed, terminal, () => ComparisonReport.Of(comparison, terminal.Arguments)),
        };
    }

    private static void Print(Terminal terminal, Comparison comparison)
    {
        comparison.Problems.ToList().ForEach(terminal.Warn);
        terminal.Table(comparison.Scores());
        comparison.ScoreNotes().ToList().ForEach(terminal.Line);
        if (comparison.Plan.Recordings.Count > 1)
        {
            terminal.Table(comparison.ByRecording());
        }

        terminal.Table(comparison.Costs());
        terminal.Line(comparison.CostNote());
        terminal.Table(comparison.Metrics());
        terminal.Line(NeuroBenchTables.MetricsNote);
        if (comparison.Published() is { } published)
        {
            terminal.Table(published);
            terminal.Line(NeuroBenchTables.PublishedNote);
        }
    }

    private static JsonObject Describe(Comparison comparison, Standing standing)
    {
        var (json, cost) = (Scores("name", standing.Name, standing), standing.Cost);
        json["decoder"] = standing.Contender.Kind.Name;
        if (comparison.Plan.Folds is { } count)
        {
            json["r2_by_fold"] = Json.List(Enumerable.Range(0, count), fold => Json.Number(standing.R2InFold(fold).Mean));
        }

        if (standing.HasClasses)
        {
            json["accuracy"] = Json.Number(standing.Accuracy.Mean);
            json["chance"] = Json.Number(standing.Chance.Mean);
        }

        json["welch"] = comparison.AgainstBest(standing) is { } test
            ? new JsonObject { ["t"] = test.T, ["df"] = test.DegreesOfFreedom, ["p"] = test.P }
            : null;
        json["train_seconds"] = Json.Number(Math.Round(standing.TrainSeconds.Mean, 3));
        json["predict_us"] = cost is null ? null : Json.Of(cost.Predict);
        json["step_us"] = cost is null ? null : Json.Of(cost.PredictAndLearn ?? cost.Predict);
        json["weight_bytes"] = cost?.WeightBytes;
        json["state_bytes"] = cost?.StateBytes;
        json["settings"] = Json.Texts(standing.Contender.AllSettings);
        json["recordings"] = Json.List(comparison.Plan.Recordings, named => Scores("file", named.File, standing.On(named)));
        json["failures"] = Json.List(
            standing.Trials.Where(trial => trial.Failure is not null),
            trial => new JsonObject { ["file"] = trial.Trial.File, ["seed"] = trial.Trial.Seed, ["message"] = trial.Failure });
        return json;
    }

    private static JsonObject Scores(string key, string name, Standing standing) => new()
    {
        [key] = name,
        ["r"] = Json.Number(standing.R.Mean),
        ["r2"] = Json.Number(standing.R2.Mean),
        ["r_sem"] = Json.Number(standing.R.Sem),
        ["r2_sem"] = Json.Number(standing.R2.Sem),
        ["r2_by_seed"] = Json.List(standing.R2.Values, Json.Number),
        ["validation_r2"] = Json.Number(standing.ValidationR2.Mean),
        ["cost"] = standing.Metrics is { } metrics ? Json.Of(metrics) : null,
    };

    private void RequireCounts(ParseResult parsed)
    {
        if (Array.Find([epochs, patience], option => parsed.GetValue(option) < 1) is { } low)
        {
            throw new InvalidInputException($"{low.Name} must be 1 or more.");
        }
    }
}
