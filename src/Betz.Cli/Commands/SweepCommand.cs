using System.CommandLine;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Studies;
using Betz.Studies.Sweeps;
using Betz.Studies.Trials;

namespace Betz.Cli.Commands;

internal sealed class SweepCommand : BetzCommand
{
    private const string Lost = "Its job ended without a result, perhaps at the limit of --time or --memory. See slurm/*.log.";

    private readonly Argument<string> planFile = new("PLAN") { Description = "A JSON file of recordings, decoders and settings" };
    private readonly Option<string> output =
        new("--output", "-o") { Description = "The folder for results; a sweep resumes from it", HelpName = "DIR" };
    private readonly Option<int?> jobs =
        new("--jobs") { Description = "Trials to run at once [default: one for each core; any on Slurm]", HelpName = "N" };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Check the plan and count its trials, but run none" };
    private readonly Option<bool> slurm = new("--slurm") { Description = "Run the trials as a Slurm job array, and wait for it" };
    private readonly Option<int?> task = new("--task") { Hidden = true };
    private readonly (Option<string> Option, string Sbatch)[] resources =
    [
        (new("--partition") { Description = "The Slurm partition", HelpName = "NAME" }, "--partition"),
        (new("--time") { Description = "Slurm's time limit for one trial", HelpName = "1:30:00" }, "--time"),
        (new("--memory") { Description = "Slurm's memory limit for one trial", HelpName = "2G" }, "--mem"),
    ];

    public SweepCommand()
        : base("sweep", "Search for settings by a plan, on this machine or on Slurm", "betz sweep plan.json -o results --jobs 2")
    {
        Add(planFile);
        foreach (var option in (Option[])[output, jobs, dryRun, slurm, task, .. resources.Select(resource => resource.Option)])
        {
            Add(option);
        }
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        RequireSoundOptions(parsed);
        var (path, folder) = (parsed.GetRequiredValue(planFile), parsed.GetValue(output));
        var store = string.IsNullOrWhiteSpace(folder) ? null : new ResultStore(folder);
        if (store is not null && parsed.GetValue(task) is { } index)
        {
            SlurmArray.RunTask(path, index, store);
            return [];
        }

        var plan = SweepPlan.Read(path, parsed.GetValue(Seed));
        plan.Recordings.SelectMany(recording => recording.Notes).ToList().ForEach(terminal.Note);
        var pending = store?.Unfinished(plan).Count ?? plan.Rows.Count;
        var json = new JsonObject { ["trials"] = plan.Rows.Count, ["reused_trials"] = plan.Rows.Count - pending };
        terminal.Line($"{Readable.Count(plan.Rows.Count, "trial")}, {pending} to run.");
        if (store is null || parsed.GetValue(dryRun))
        {
            return json;
        }

        store.Create();
        var (csv, table, report) = (Output("results.csv"), Output("results.json"), Output("report.html"));
        terminal.WithProgress("Training", progress => parsed.GetValue(slurm)
            ? RunOnSlurm(Cluster(parsed, store), plan, store, terminal, progress)
            : RunHere(parsed.GetValue(jobs) ?? Environment.ProcessorCount, plan, store, progress));

        var outcome = new SweepOutcome(plan, work => store.Find(work) ?? new TrialResult(work.Trial) { Failure = Lost });
        SweepTable.Save(outcome, csv, table);
        SweepReport.Of(outcome, path, terminal.Arguments).Save(report);
        Print(terminal, outcome);
        terminal.Line($"Wrote {csv}, {table} and {report}");
        (json["failed_trials"], json["csv"], json["json"], json["report"]) = (outcome.Failures, csv, table, report);
        (json["best"], json["chosen"]) = (outcome.Chosen is [var best, ..] ? best.Search.Name : null, Describe(outcome));
        return json;

        string Output(string name)
        {
            var file = Path.Combine(folder!, name);
            RequireOutput(file, [path, .. plan.Recordings.SelectMany(own => new[] { own.Source.File, own.TargetsPath ?? "" })]);
            return file;
        }
    }

    private static int RunHere(int jobs, SweepPlan plan, ResultStore store, ProgressReport progress)
    {
        var (trials, rows, done) = (store.Unfinished(plan), plan.Rows.ToLookup(row => row.Work.Key), 0);
        store.Run(trials, jobs, (work, result) => progress(
            (double)++done / trials.Count,
            $"{done} of {trials.Count}: {rows[work.Key].First().Label}: " +
            (result.Failure is null ? $"validation R² {Readable.Fraction(result.Validation.R2)}" : "failed")));
        return done;
    }

    private static int RunOnSlurm(SlurmArray array, SweepPlan plan, ResultStore store, Terminal terminal, ProgressReport progress)
    {
        array.Wait(left => progress(0, $"Waiting for {Readable.Count(left, "trial")} of an earlier run ({array.JobName})"));
        var trials = store.Unfinished(plan);
        if (trials.Count > 0)
        {
            array.Submit(trials, terminal.Note);
            terminal.Note($"The jobs go on if you stop this; run it again to collect, or 'scancel --name {array.JobName}'.");
            array.Wait(left => progress(1 - ((double)left / trials.Count), $"{left} of {trials.Count} queued or running"));
        }

        return trials.Count;
    }

    private static void Print(Terminal terminal, SweepOutcome outcome)
    {
        if (outcome.Failures == outcome.Trials.Count)
        {
            throw new InvalidInputException($"Every trial failed. {outcome.Problems[0]}");
        }

        SweepReport.Problems(outcome).ToList().ForEach(terminal.Warn);
        var choices = SweepReport.Choices(outcome);
        terminal.Table(choices.Headers, choices.Rows);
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

    private SlurmArray Cluster(ParseResult parsed, ResultStore store)
    {
        // The runtime is in shared/Microsoft.NETCore.App/VERSION under the host's folder. A node may have neither on its PATH.
        var host = Path.GetFullPath("../../../dotnet", RuntimeEnvironment.GetRuntimeDirectory());
        var given = resources.Where(resource => parsed.GetValue(resource.Option) is not null);
        return new SlurmArray(
            store,
            [host, typeof(SweepCommand).Assembly.Location, Name, "-o", store.Folder],
            [.. given.Select(resource => $"{resource.Sbatch}={parsed.GetValue(resource.Option)}")])
        {
            Throttle = parsed.GetValue(jobs),
        };
    }

    private void RequireSoundOptions(ParseResult parsed)
    {
        var idle = parsed.GetValue(slurm) ? null : Array.Find(resources, own => parsed.GetValue(own.Option) is not null).Option;
        var problem = idle is not null ? $"{idle.Name} is for Slurm. Add --slurm, or leave it out."
            : parsed.GetValue(jobs) < 1 ? "--jobs must be 1 or more."
            : string.IsNullOrWhiteSpace(parsed.GetValue(output)) && !parsed.GetValue(dryRun) ? "Give a folder with -o DIR."
            : null;
        if (problem is not null)
        {
            throw new InvalidInputException(problem);
        }
    }
}
