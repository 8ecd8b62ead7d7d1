using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Decoders.Integer;
using Betz.Evaluation;
using Betz.Formats.Choosing;
using Betz.Models;
using Betz.Recordings;
using Betz.Studies;
using Betz.Training;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class QuantizeCommand : BetzCommand
{
    /// <summary>A larger loss of R² than this is not what rounding usually costs.</summary>
    private const double UsualLoss = 0.02;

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
        var json = new JsonObject { ["decoder"] = twin.DecoderName };
        Compare(terminal, json, model, twin, loaded.Recording);
        json["saturation"] = ReportSaturation(terminal, twin, loaded.Recording);

        var layout = ((IntegerDecoder)twin.Decoder).Layout;
        terminal.Line(
            $"{twin.DecoderName} needs {Readable.Bytes(layout.InferenceBytes)} of data to predict and " +
            $"{Readable.Bytes(layout.LearningBytes)} to learn; the float model holds {Readable.Bytes(model.StateBytes)}.");
        (json["inference_bytes"], json["learning_bytes"]) = (layout.InferenceBytes, layout.LearningBytes);
        json["float_bytes"] = model.StateBytes;
        if (destination is not null)
        {
            twin.Save(destination);
        }

        terminal.Line(destination is null ? "Nothing was saved; give -o MODEL to keep it." : $"Saved '{destination}'.");
        return json;
    }

    private static void Compare(Terminal terminal, JsonObject json, Model model, Model twin, Recording recording)
    {
        (string Name, BinRange Bins)[] parts = [("validation", recording.Split.Validation), ("test", recording.Split.Test)];
        var rows = new List<string[]>();
        var worst = 0.0;
        foreach (var (name, bins) in parts.Where(part => recording.ValidBins(part.Bins) > 1))
        {
            var playback = new Playback(recording, bins);
            var (before, after) = (playback.Run(model.Clone()), playback.Run(twin.Clone()));
            var loss = before.R2 - after.R2;
            json[name] =
                new JsonObject { ["float"] = Json.Of(before), ["integer"] = Json.Of(after), ["r2_loss"] = Json.Number(loss) };
            rows.Add([name, Readable.Fraction(before.R2), Readable.Fraction(after.R2), Readable.Fraction(loss)]);
            worst = loss > worst ? loss : worst;
        }

        terminal.Table(["", "float R²", "integer R²", "loss"], rows);
        if (worst > UsualLoss)
        {
            terminal.Warn(
                $"The integer model loses {worst:F3} R². If this is not the recording that the model was trained on, try that " +
                "one; otherwise try another seed or a smaller network.");
        }
    }

    private static JsonObject ReportSaturation(Terminal terminal, Model twin, Recording recording)
    {
        var run = twin.Clone();
        new Playback(recording, new BinRange(0, recording.Bins)).Run(run);
        var cut = ((IntegerDecoder)run.Decoder).Saturation;
        terminal.Line(cut.Inputs + cut.Activity + cut.Outputs == 0
            ? $"Nothing saturated in {recording.Bins} bins."
            : $"Saturated in {recording.Bins} bins: {cut.Inputs} inputs, {cut.Activity} membranes or traces, " +
                $"{cut.Outputs} outputs.");

        // Conversion scales each matrix to its largest weight, and this run does not learn, so no weight can be cut.
        return new() { ["inputs"] = cut.Inputs, ["weights"] = 0, ["activity"] = cut.Activity, ["outputs"] = cut.Outputs };
    }
}
