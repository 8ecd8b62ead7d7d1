using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Evaluation;
using Betz.Formats;
using Betz.Models;
using Betz.Recordings;
using Betz.Storage;

namespace Betz.Cli.Commands;

internal sealed class DecodeCommand : BetzCommand
{
    private readonly Argument<string> modelFile = new("MODEL") { Description = "A model that 'betz train' saved" };
    private readonly Argument<string> file = new("FILE") { Description = "A recording; it needs no targets" };
    private readonly Option<string> output = new("--output", "-o") { Description = "Where to write; standard output if not given", HelpName = "OUT.csv" };
    private readonly ChoiceOption<Adaptation> adapt = new("--adapt", "What the model learns from as it runs");
    private readonly DataOptions data = new();

    public DecodeCommand()
        : base("decode", "Write a model's predictions for a recording as CSV", "betz decode day1.betz day2.mat -o day2.csv")
    {
        Add(modelFile);
        Add(file);
        Add(output);
        Add(adapt);
        data.AddTo(this);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var (modelPath, path) = (parsed.GetRequiredValue(modelFile), parsed.GetRequiredValue(file));
        var destination = parsed.GetValue(output) is { } name and not "-" ? name : null;
        if (destination is null && terminal.IsJson)
        {
            throw new InvalidInputException("--json takes standard output. Name a file for the predictions with -o.");
        }

        RequireOutput(destination, modelPath, path);
        var model = Model.Load(modelPath);
        var adaptation = parsed.GetValue(adapt);
        var labelled = adaptation == Adaptation.Targets;
        var loaded = data.Load(parsed, terminal, path, model, labelled ? TargetUse.Required : TargetUse.Ignored);
        RequireOutput(destination, loaded.TargetsPath ?? "");
        var recording = loaded.Recording;
        model.RequireFit(recording, needsTargets: labelled);
        if (labelled)
        {
            model.RequireLearner();
        }

        if (destination is null)
        {
            Decode(model, recording, adaptation, terminal.Streams.Output);
        }
        else
        {
            AtomicFile.WriteText(destination, writer => Decode(model, recording, adaptation, writer));
            terminal.Line($"Wrote {recording.Bins} bins to {destination}");
        }

        return new JsonObject { ["bins"] = recording.Bins, ["output"] = destination };
    }

    private static void Decode(Model model, Recording recording, Adaptation adaptation, TextWriter writer)
    {
        var table = new TimeSeriesWriter(writer, model.OutputNames);
        new Playback(recording, new BinRange(0, recording.Bins))
        {
            Adaptation = adaptation,
            Listener = (bin, prediction) => table.WriteRow(recording.TimeOf(bin), prediction),
        }.Run(model);
    }
}
