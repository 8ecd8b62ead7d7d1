using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Decoders.Integer;
using Betz.Formats.Choosing;
using Betz.Models;
using Betz.Studies;
using Betz.Training;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class QuantizeCommand : BetzCommand
{
    private readonly Argument<string> modelFile = Operand("MODEL", "A cascade, hebbian or rsnn model");
    private readonly Argument<string> file = Operand("FILE", "A recording with targets, to calibrate on");
    private readonly Option<string> output = OutputOption("MODEL", "Where to save the result");
    private readonly DataOptions data = new();

    public QuantizeCommand()
        : base("quantize", "Make a model predict and learn in integers", "betz quantize day1.betz day1.mat -o int.betz")
    {
        Add(modelFile);
        Add(file);
        Add(output);
        data.AddTo(this);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var (modelPath, path, destination) =
            (parsed.GetRequiredValue(modelFile), parsed.GetRequiredValue(file), parsed.GetValue(output));
        RequireOutput(destination, modelPath, path);
        var model = data.OpenModel(parsed, terminal, modelPath, path);
        IntegerModel.RequireTwin(model.Spec);
        var loaded = data.Load(parsed, terminal, path, model, TargetUse.Required);
        RequireOutput(destination, loaded.TargetsPath ?? "");
        RequireNoRecordingAt(destination);
        var twin = Quantizer.Quantize(model, loaded.Recording);
        if (model.InputScaler.Stabiliser is { HasMoved: true })
        {
            terminal.Warn(
                "This model has realigned its channels' joint structure, and an integer model keeps only their means and " +
                "variances. If it loses much, train on this day with 'betz train --from' first.");
        }

        var json = new JsonObject { ["decoder"] = twin.DecoderName };
        var check = TwinCheck.Of(model, twin, loaded.Recording);
        ReportScores(terminal, json, check);
        json["saturation"] = ReportSaturation(terminal, check.Saturation, loaded.Recording.Bins);

        var layout = ((IntegerDecoder)twin.Decoder).Layout;
        terminal.Line(
            $"{twin.DecoderName} needs {Readable.Bytes(layout.InferenceBytes)} of data to predict and " +
            $"{Readable.Bytes(layout.LearningBytes)} to learn; the float model holds {Readable.Bytes(model.StateBytes)}.");
        json["inference_bytes"] = layout.InferenceBytes;
        json["learning_bytes"] = layout.LearningBytes;
        json["float_bytes"] = model.StateBytes;
        if (destination is not null)
        {
            twin.Save(destination);
        }

        terminal.Line(destination is null ? "Nothing was saved; give -o MODEL to keep it." : $"Saved '{destination}'.");
        return json;
    }

    private static void ReportScores(Terminal terminal, JsonObject json, TwinCheck check)
    {
        var rows = new List<string[]>();
        foreach (var scores in check.Parts)
        {
            var (part, before, after) = scores;
            json[part] = new JsonObject
            {
                ["float"] = Json.Of(before),
                ["integer"] = Json.Of(after),
                ["r2_loss"] = Json.Number(scores.Loss),
            };
            rows.Add([part, Readable.Fraction(before.R2), Readable.Fraction(after.R2), Readable.Fraction(scores.Loss)]);
        }

        terminal.Table(["", "float R²", "integer R²", "loss"], rows);
        if (check.UnusualLoss is { } worst)
        {
            terminal.Warn(
                $"The integer model loses {worst:F3} R². If this is not the recording that the model was trained on, try that " +
                "one; otherwise try another seed or a smaller network.");
        }
    }

    private static JsonObject ReportSaturation(Terminal terminal, Saturation cut, int bins)
    {
        terminal.Line(cut.Inputs + cut.Activity + cut.Outputs == 0
            ? $"Nothing saturated in {bins} bins."
            : $"Saturated in {bins} bins: {cut.Inputs} inputs, {cut.Activity} membranes or traces, " +
                $"{cut.Outputs} outputs.");

        // Conversion scales each matrix to its largest weight, and this run does not learn, so no weight can be cut.
        return new() { ["inputs"] = cut.Inputs, ["weights"] = 0, ["activity"] = cut.Activity, ["outputs"] = cut.Outputs };
    }
}
