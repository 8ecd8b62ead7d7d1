using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Models;
using Betz.Settings;
using Betz.Simulation.Loop;
using Betz.Simulation.Month;
using Betz.Simulation.Protocol;
using Betz.Studies.Pages;
using Betz.Studies.Reports;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class SimulateCommand : BetzCommand
{
    private readonly Option<string> task = Text("--task", "cursor|ops|month", "The task [default: cursor; month with --adapt]");
    private readonly Option<string[]> taskSet = Repeated(
        "--task-set",
        "KEY=VALUE",
        $"A setting of cursor or ops ({Keys(ReachTasks.Schema)}; for ops preset=clsnn-paper or preset=dsnn-paper), " +
        $"or of the month ({Keys(MonthScenes.Schema)}; preset=home); may be repeated");

    private readonly DecoderChoice decoder = new();
    private readonly ReachOptions reaches = new();
    private readonly MonthOptions month = new();
    private readonly Option<int?> epochs = Whole("--epochs", "The most passes of each fit to stored reaches");
    private readonly Option<int?> runs = Whole(
        "--runs", $"How many runs, their seeds counted up from --seed [default: 10; {MonthPlan.UsualRuns} for the month]");
    private readonly Option<int?> jobs = Whole("--jobs", "Runs at once [default: one for each core]");
    private readonly Option<string> report = ReportOption();
    private readonly FiguresOption figures = new();

    public SimulateCommand()
        : base(
            "simulate",
            "Let a decoder steer a cursor from simulated neurons, through a disruption or a month of drift",
            "betz simulate --task cursor --decoder hebbian --disrupt remap:0.9 --runs 10 --report loop.html")
    {
        Add(task);
        decoder.AddTo(this);
        this.AddOptions([runs, jobs, report, figures, taskSet, epochs, .. month.All, .. reaches.All]);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var destination = parsed.GetValue(report);
        RequireOutput(destination);
        var name = TaskName(parsed);
        figures.Prepare(parsed);
        var (json, page) = name == MonthScenes.TaskName ? RunMonth(parsed, terminal) : RunReaches(name, parsed, terminal);
        if (destination is not null)
        {
            page().Save(destination);
            terminal.Line($"Wrote {destination}");
        }

        json["report"] = destination;
        json["figures"] = figures.Save(parsed, terminal, page);
        return json;
    }

    private static string Keys(SettingsSchema schema) => string.Join(", ", schema.Settings.Select(setting => setting.Key));

    private static Option? FirstGiven(ParseResult parsed, Option[] options) =>
        Array.Find(options, option => parsed.GetResult(option) is { Implicit: false });

    private string TaskName(ParseResult parsed)
    {
        var ofMonth = FirstGiven(parsed, month.All);
        var name = parsed.GetValue(task)?.Trim().ToLowerInvariant() ?? (ofMonth is null ? "cursor" : MonthScenes.TaskName);
        return name switch
        {
            MonthScenes.TaskName when FirstGiven(parsed, reaches.All) is { } idle => throw new InvalidInputException(
                $"{idle.Name} has no effect on the month, which --task-set shapes. Leave it out, or use --task cursor or ops."),
            "cursor" or "ops" when ofMonth is not null => throw new InvalidInputException(
                $"{ofMonth.Name} has no effect on the task '{name}'. Leave it out, or use --task month."),
            MonthScenes.TaskName or "cursor" or "ops" => name,
            _ => throw new InvalidInputException($"There is no task '{name}'. Choose month, cursor or ops."),
        };
    }

    private (JsonObject Json, Func<Page> Page) RunMonth(ParseResult parsed, Terminal terminal)
    {
        var scene = MonthScenes.Configure(DecoderChoice.ParseSettings(parsed.GetValue(taskSet)));
        var usual = MonthPlan.For(scene, Catalogue.Find(decoder.Name(parsed) ?? Catalogue.DefaultName), decoder.Settings(parsed));
        var plan = usual with
        {
            Teacher = month.Teacher(parsed),
            Epochs = parsed.GetValue(epochs) ?? usual.Epochs,
            Runs = parsed.GetValue(runs) ?? usual.Runs,
            Seed = parsed.GetValue(Seed),
        };
        var result = terminal.WithProgress(
            "Simulating", progress => plan.Run(Jobs(parsed), share => progress(share, $"{100 * share:F0} % done")));
        MonthOutput.Print(terminal, result);
        return (MonthOutput.Describe(result), () => MonthReport.Of(result, terminal.Arguments));
    }

    private (JsonObject Json, Func<Page> Page) RunReaches(string name, ParseResult parsed, Terminal terminal)
    {
        var usual = SimulationPlan.For(
            ReachTasks.Configure(name, DecoderChoice.ParseSettings(parsed.GetValue(taskSet))),
            IntegerModel.Find(decoder.Name(parsed) ?? "") ?? Catalogue.Find(decoder.Name(parsed) ?? Catalogue.DefaultName),
            decoder.Settings(parsed));
        var plan = reaches.Apply(parsed, usual with
        {
            Preset = usual.Preset with { Epochs = parsed.GetValue(epochs) ?? usual.Preset.Epochs },
            Runs = parsed.GetValue(runs) ?? usual.Runs,
            Seed = parsed.GetValue(Seed),
        });
        var result = terminal.WithProgress("Simulating", progress => plan.Run(
            Jobs(parsed), done => progress((double)done / plan.Runs, $"{done} of {plan.Runs} runs done")));
        SimulationOutput.Print(terminal, result);
        if (parsed.GetValue(epochs) is not null && !result.FitsStoredReaches)
        {
            terminal.Warn(
                $"--epochs had no effect: from scratch, {plan.Kind.Name} learns as it steers and is never fitted to stored " +
                "reaches. Lengthen that with --loop-reaches, or add --calibration two-stage.");
        }

        return (SimulationOutput.Describe(result), () => SimulationReport.Of(result, terminal.Arguments));
    }

    private int Jobs(ParseResult parsed) => parsed.GetValue(jobs) ?? Environment.ProcessorCount;
}
