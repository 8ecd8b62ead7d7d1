using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Evaluation;
using Betz.Formats.Choosing;
using Betz.Models;
using Betz.Running;
using Betz.Signals;
using Betz.Studies;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class EvalCommand : BetzCommand
{
    private readonly Argument<string> modelFile = Operand("MODEL", ModelOpening.Description);
    private readonly Argument<string[]> files = Operands("FILE", "Recordings with targets; each starts from the saved model");
    private readonly ChoiceOption<Part> part = PartOption.Create();
    private readonly ChoiceOption<Adaptation> adapt = new("--adapt", "What the model learns from as it runs");
    private readonly ChoiceOption<Guard> guard = GuardOption.Create();
    private readonly Option<string> skip = Text("--skip", "120s", "Time at the start that is run but not scored");
    private readonly Option<string> drop = Text("--drop", "1-48", "The model's channels to leave out, counted from 1");
    private readonly Option<string> output = OutputOption("MODEL", "Where to save the adapted model");
    private readonly CursorOptions cursor = new();
    private readonly DataOptions data = new();

    public EvalCommand()
        : base(
            "eval",
            "Score a model on recordings, frozen or adapting",
            "betz eval day1.betz day2.mat --adapt targets --skip 120s")
    {
        Add(modelFile);
        Add(files);
        Add(part);
        Add(adapt);
        Add(guard);
        this.AddOptions(cursor.OfFiles);
        Add(skip);
        Add(drop);
        Add(output);
        data.AddTo(this);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var (paths, destination) = (parsed.GetRequiredValue(files), parsed.GetValue(output));
        var skipped = parsed.ReadDuration(skip) ?? TimeSpan.Zero;
        if (skipped < TimeSpan.Zero)
        {
            throw new InvalidInputException("--skip cannot be negative. Give a time from the start, such as 120s.");
        }

        DataLoading.RequireNoStrayWord(paths);
        if (destination is not null && paths.Length > 1)
        {
            throw new InvalidInputException("-o saves one model, but each file adapts its own copy. Give one file at a time.");
        }

        RequireOutput(destination, paths);
        var model = data.OpenModel(parsed, terminal, parsed.GetRequiredValue(modelFile), paths[0]);
        var adaptation = parsed.GetValue(adapt);
        var options = new EvaluationOptions
        {
            Adaptation = adaptation,
            Workspace = cursor.ReadWorkspace(parsed, adaptation),
            Guard = parsed.GetValue(guard),
            Skip = skipped,
            Dropped = parsed.GetValue(drop) is { } list ? IndexList.Parse(list, model.Channels, drop.Name, "the model") : [],
        };
        var runs = EachFile.Run(terminal, paths, (path, own) => Evaluate(parsed, own, model, path, options));
        Print(terminal, model, runs, adaptation);
        var json = runs is [var only] ? only.Json : new JsonObject
        {
            ["score"] = Json.Of(MeanScore(runs)),
            ["files"] = Json.List(runs, run => run.NamedJson()),
        };
        json.Insert(0, "decoder", model.DecoderName);
        return json.WithTiming(model.Timing);
    }

    private static Score MeanScore(List<FileRun> runs) => Score.MeanOf(runs.ConvertAll(run => run.Score));

    private static void Print(Terminal terminal, Model model, List<FileRun> runs, Adaptation adaptation)
    {
        var label = adaptation == Adaptation.None ? "frozen" : $"adapting to {ChoiceOption<Adaptation>.Word(adaptation)}";
        if (runs is [var only])
        {
            terminal.PrintScores(model.OutputNames, [.. only.Rows(label)]);
        }
        else
        {
            terminal.Line($"{model.DecoderName}, {label}:");
            terminal.PrintScores(model.OutputNames, [.. runs.SelectMany(run => run.Rows(run.Path)), ("mean", MeanScore(runs))]);
        }

        if (runs[0].Control is not null)
        {
            terminal.Line("The control is the same run with the inputs rotated by half the recording.");
        }

        terminal.PrintTiming(model.Timing);
        if (runs is [{ Cost: var cost }])
        {
            terminal.Line(
                $"{model.DecoderName} predicts in {Readable.Bytes(cost.FootprintBytes)}, with " +
                $"{cost.Macs:F0} multiply-accumulates and {cost.Acs:F0} accumulates a bin ({cost.DenseOps:F0} if dense).");
            terminal.Line($"Connection sparsity {cost.ConnectionSparsity:F4}, activation sparsity {cost.ActivationSparsity:F4}.");
        }
    }

    /// <summary>Gives a run's warnings, and returns all that it found for <c>--json</c>.</summary>
    private static JsonObject Report(Terminal terminal, EvaluationResult result)
    {
        var json = new JsonObject { ["score"] = Json.Of(result.Score), ["cost"] = Json.Of(result.Cost) };
        if (result.Control is not null)
        {
            json["control"] = Json.Of(result.Control);
        }

        if (result.ControlIsClose)
        {
            terminal.Warn(
                $"The control reaches R² {result.Control!.R2:F2} without usable inputs: much of this score comes from echoing " +
                "recent labels. Judge the model with learning off, or lower its learning rate.");
        }

        json["health"] = terminal.Report(result.Health);
        json["guard"] = terminal.ReportGuard(result.Runner);
        json["advice"] = result.Advice;
        if (result.Advice is { } advice)
        {
            terminal.Warn(advice);
        }

        return json;
    }

    private FileRun Evaluate(ParseResult parsed, Terminal terminal, Model model, string path, EvaluationOptions options)
    {
        var destination = parsed.GetValue(output);
        var loaded = cursor.Extend(data.Read(parsed), parsed, options.Adaptation).Load(terminal, path, model, TargetUse.Required);
        RequireOutput(destination, loaded.TargetsPath ?? "");
        RequireNoRecordingAt(destination);
        var recording = loaded.Recording;
        var result = Evaluator.Evaluate(model, recording, options with { Part = parsed.GetValue(part).Of(recording) });
        if (destination is not null)
        {
            result.Adapted.Save(destination);
        }

        return new FileRun(path, result.Score, result.Control, result.Cost, Report(terminal, result));
    }

    /// <summary>What is kept of a file, so that many days need the memory of one.</summary>
    private sealed record FileRun(string Path, Score Score, Score? Control, Cost Cost, JsonObject Json)
    {
        public (string, Score)[] Rows(string name) => Control is null ? [(name, Score)] : [(name, Score), ("control", Control)];

        public JsonObject NamedJson()
        {
            var named = Json.DeepClone().AsObject();
            named.Insert(0, "file", Path);
            return named;
        }
    }
}
