using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Evaluation;
using Betz.Formats;
using Betz.Running;
using Betz.Storage;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class DecodeCommand : BetzCommand
{
    private readonly Argument<string> modelFile = Operand("MODEL", ModelOpening.Description);
    private readonly Argument<string> file = Operand("FILE", "A recording; it needs no targets");
    private readonly Option<string> output = OutputOption("OUT.csv", "Where to write; standard output if not given");
    private readonly ChoiceOption<Adaptation> adapt = new("--adapt", "What the model learns from as it runs");
    private readonly ChoiceOption<Guard> guard = GuardOption.Create();
    private readonly Option<string> labelDelay = Text("--label-delay", "2s", "Learn as late as a server with this option does");
    private readonly CursorOptions cursor = new();
    private readonly DataOptions data = new();

    public DecodeCommand()
        : base("decode", "Write a model's predictions for a recording as CSV", "betz decode day1.betz day2.mat -o day2.csv")
    {
        Add(modelFile);
        Add(file);
        Add(output);
        Add(adapt);
        Add(guard);
        Add(labelDelay);
        this.AddOptions(cursor.OfFiles);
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
        var model = data.OpenModel(parsed, terminal, modelPath, path);
        var adaptation = parsed.GetValue(adapt);
        var policy = new RunPolicy
        {
            Adaptation = adaptation,
            Guard = parsed.GetValue(guard),
            LabelDelay = parsed.ReadDuration(labelDelay) ?? TimeSpan.Zero,
            Workspace = cursor.ReadWorkspace(parsed, adaptation),
        };
        var selection = cursor.Extend(data.Read(parsed), parsed, adaptation);
        var decoding = new FileDecoding(model, path, selection, policy) { Opened = Announce };
        var bins = 0L;
        if (destination is null)
        {
            Write(terminal.Streams.Output);
        }
        else
        {
            AtomicFile.WriteText(destination, Write);
            terminal.Line($"Wrote {bins} bins to {destination}");
        }

        var json =
            new JsonObject { ["bins"] = bins, ["output"] = destination, ["guard"] = terminal.ReportGuard(decoding.Runner) };
        return json.WithTiming(model.Timing);

        void Write(TextWriter writer)
        {
            // The header waits for the first row, so that a refused file prints nothing.
            var table = new Lazy<TimeSeriesWriter>(() => new TimeSeriesWriter(writer, model.OutputNames));
            bins = decoding.Run((seconds, prediction) => table.Value.WriteRow(seconds, prediction));
        }

        void Announce(RecordingBlock first)
        {
            first.Loaded.Notes.ToList().ForEach(terminal.Note);
            terminal.WarnOfLevel(model, first.Loaded);
            if (first.Part.End < first.Loaded.Recording.Bins)
            {
                terminal.Note("The file is read in blocks; any counts above are of the first.");
            }

            if (model.Timing is { } timing)
            {
                terminal.Note(
                    $"Each row has the time of the bin it is for; live, it would come {timing.LatencyMilliseconds} ms later.");
            }

            RequireOutput(destination, first.Loaded.TargetsPath ?? "");
        }
    }
}
