using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Studies;
using Betz.Studies.Batches;
using Betz.Studies.Sweeps;
using Betz.Studies.Trials;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class SweepCommand : BetzCommand
{
    private readonly Argument<string> planFile = Operand("PLAN", "A JSON file of recordings, decoders and settings");
    private readonly BatchOptions batch = new();
    private readonly Option<bool> dryRun = Flag("--dry-run", "Check the plan and count its trials, but run none");
    private readonly FiguresOption figures = new();
    private readonly Option<int?> task = new("--task") { Hidden = true };

    public SweepCommand()
        : base("sweep", "Search for settings by a plan, on this machine or on Slurm", "betz sweep plan.json -o results --jobs 2")
    {
        Add(planFile);
        batch.AddTo(this);
        Add(dryRun);
        Add(figures);
        Add(task);
    }

    /// <summary>A Slurm task that reads a trial from its ticket, and so opens no recording but its own.</summary>
    public static TaskCommand TrialTask(ResultStore store, string directory) =>
        new(["sweep", "--task"], ["-o", store.Folder, SlurmArray.TicketsIn(store)], directory);

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var runner = batch.Read(parsed, terminal, store => TrialTask(store, store.Folder));
        var (path, store) = (parsed.GetRequiredValue(planFile), runner.Store);
        if (store is null && !parsed.GetValue(dryRun))
        {
            throw new InvalidInputException("Give a folder with -o DIR.");
        }

        if (store is not null && parsed.GetValue(task) is { } index)
        {
            var piece = TrialPiece.FromTicket(SlurmArray.Ticket(path, index));
            store.Save(piece.Key, piece.Run());
            return [];
        }

        var plan = SweepPlan.Read(path, parsed.GetValue(Seed));
        plan.Recordings.SelectMany(recording => recording.Notes).ToList().ForEach(terminal.Note);
        var pending = plan.Pending(store);
        var json = new JsonObject { ["trials"] = plan.Rows.Count, ["reused_trials"] = plan.Rows.Count - pending };
        terminal.Line($"{Readable.Count(plan.Rows.Count, "trial")}, {pending} to run.");
        if (store is null || parsed.GetValue(dryRun))
        {
            return json;
        }

        store.Create();
        figures.Prepare(parsed);
        var (csv, table, report) = (Output("results.csv"), Output("results.json"), Output("report.html"));
        var outcome = terminal.WithProgress("Training", runner, () => SweepOutcome.Of(plan, runner));
        SweepTable.Save(outcome, csv, table);
        var page = SweepReport.Of(outcome, path, terminal.Arguments);
        page.Save(report);
        Print(terminal, outcome);
        terminal.Line($"Wrote {csv}, {table} and {report}");
        json["figures"] = figures.Save(parsed, terminal, () => page);
        (json["failed_trials"], json["csv"], json["json"], json["report"]) = (outcome.Failures, csv, table, report);
        (json["best"], json["chosen"]) = (outcome.Chosen is [var best, ..] ? best.Search.Name : null, Describe(outcome));
        return json;

        string Output(string name)
        {
            var file = Path.Combine(batch.Folder(parsed)!, name);
            RequireOutput(file, [path, .. plan.Recordings.SelectMany(own => new[] { own.Source.File, own.TargetsPath ?? "" })]);
            return file;
        }
    }

    private static void Print(Terminal terminal, SweepOutcome outcome)
    {
        if (outcome.Failures == outcome.Trials.Count)
        {
            throw new InvalidInputException($"Every trial failed. {outcome.Problems[0]}");
        }

        SweepReport.Problems(outcome).ToList().ForEach(terminal.Warn);
        terminal.Table(SweepReport.Choices(outcome));
        terminal.Line(SweepReport.ChoiceNote);
    }

    private static JsonArray Describe(SweepOutcome outcome) => Json.List(outcome.Chosen, score => new JsonObject
    {
        ["name"] = score.Search.Name,
        ["decoder"] = score.Candidate.Kind.Name,
        ["settings"] = Json.Texts(score.Candidate.Settings),
        ["validation_r2"] = Json.Number(score.Validation.Mean),
        ["r2"] = Json.Number(score.Test.Mean),
        ["r2_sem"] = Json.Number(score.Test.Sem),
    });
}
