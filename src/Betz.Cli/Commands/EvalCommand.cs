using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Evaluation;
using Betz.Formats.Choosing;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;
using Betz.Settings;
using Betz.Studies;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class EvalCommand : BetzCommand
{
    private readonly Argument<string> modelFile = Operand("MODEL", ModelOpening.Description);
    private readonly Argument<string> file = Operand("FILE", "A recording with targets");
    private readonly ChoiceOption<Part> part = new("--part", "The bins to run");
    private readonly ChoiceOption<Adaptation> adapt = new("--adapt", "What the model learns from as it runs");
    private readonly ChoiceOption<Guard> guard = GuardOption.Create();
    private readonly Option<string> skip = Text("--skip", "120s", "Time at the start that is run but not scored");
    private readonly Option<string> output = OutputOption("MODEL", "Where to save the adapted model");
    private readonly CursorOptions cursor = new();
    private readonly DataOptions data = new();

    public EvalCommand()
        : base(
            "eval",
            "Score a model on a recording, frozen or adapting",
            "betz eval day1.betz day2.mat --adapt targets --skip 120s")
    {
        Add(modelFile);
        Add(file);
        Add(part);
        Add(adapt);
        Add(guard);
        this.AddOptions(cursor.OfFiles);
        Add(skip);
        Add(output);
        data.AddTo(this);
    }

    private enum Part
    {
        All,
        Test,
        Validation,
        Train,
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var skipped = parsed.GetValue(skip) is { } text ? Duration.Parse(text, "--skip") : TimeSpan.Zero;
        if (skipped < TimeSpan.Zero)
        {
            throw new InvalidInputException("--skip cannot be negative. Give a time from the start, such as 120s.");
        }

        RequireOutput(parsed.GetValue(output), parsed.GetRequiredValue(file));
        var model = data.OpenModel(parsed, terminal, parsed.GetRequiredValue(modelFile), parsed.GetRequiredValue(file));
        var adaptation = parsed.GetValue(adapt);
        var workspace = cursor.ReadWorkspace(parsed, adaptation);
        var selection = cursor.Extend(data.Read(parsed), parsed, adaptation);
        var loaded = selection.Load(terminal, parsed.GetRequiredValue(file), model, TargetUse.Required);
        RequireOutput(parsed.GetValue(output), loaded.TargetsPath ?? "");
        RequireNoRecordingAt(parsed.GetValue(output));
        var recording = loaded.Recording;
        var options = new EvaluationOptions
        {
            Part = Bins(parsed.GetValue(part), recording),
            Adaptation = adaptation,
            Workspace = workspace,
            Guard = parsed.GetValue(guard),
            Skip = skipped,
        };
        var result = Evaluator.Evaluate(model, recording, options);
        if (parsed.GetValue(output) is { } destination)
        {
            result.Adapted.Save(destination);
        }

        Print(terminal, model, result, options.Adaptation);
        var json = new JsonObject { ["decoder"] = model.DecoderName, ["score"] = Json.Of(result.Score) };
        json["cost"] = Json.Of(result.Cost);
        if (result.Control is not null)
        {
            json["control"] = Json.Of(result.Control);
        }

        json["health"] = terminal.Report(result.Health);
        json["guard"] = terminal.ReportGuard(result.Runner);
        return json.WithTiming(model.Timing);
    }

    private static BinRange? Bins(Part chosen, Recording recording) => chosen switch
    {
        Part.Test => recording.Split.Test,
        Part.Validation => recording.Split.Validation,
        Part.Train => recording.Split.Train,
        _ => null,
    };

    private static void Print(Terminal terminal, Model model, EvaluationResult result, Adaptation adaptation)
    {
        var label = adaptation == Adaptation.None ? "frozen" : $"adapting to {ChoiceOption<Adaptation>.Word(adaptation)}";
        terminal.PrintScores(
            model.OutputNames,
            result.Control is null ? [(label, result.Score)] : [(label, result.Score), ("control", result.Control)]);
        if (result.Control is not null)
        {
            terminal.Line("The control is the same run with the inputs rotated by half the recording.");
        }

        terminal.PrintTiming(model.Timing);
        var cost = result.Cost;
        terminal.Line(
            $"{model.DecoderName} predicts in {Readable.Bytes(cost.FootprintBytes)}, with " +
            $"{cost.Macs:F0} multiply-accumulates and {cost.Acs:F0} accumulates a bin ({cost.DenseOps:F0} if dense).");
        terminal.Line($"Connection sparsity {cost.ConnectionSparsity:F4}, activation sparsity {cost.ActivationSparsity:F4}.");
        if (result.ControlIsClose)
        {
            terminal.Warn(
                $"The control reaches R² {result.Control!.R2:F2} without usable inputs: much of this score comes from echoing " +
                "recent labels. Judge the model with learning off, or lower its learning rate.");
        }
    }
}
