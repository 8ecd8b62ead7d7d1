using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Evaluation;
using Betz.Formats;
using Betz.Formats.Binning;
using Betz.Formats.Choosing;
using Betz.Models;
using Betz.Running;
using Betz.Storage;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class DecodeCommand : BetzCommand
{
    private static readonly string[] OtherFormats =
    [
        ".npy", ".npz", ".mat", ".h5", ".hdf5", ".nwb", ".betz", ".json", ".parquet", ".feather", ".pkl", ".xls", ".xlsx",
        ".gz", ".zip",
    ];

    private readonly Argument<string> modelFile = Operand("MODEL", ModelOpening.Description);
    private readonly Argument<string> file = Operand("FILE", "A recording; it needs no targets");
    private readonly Option<string> output = OutputOption("OUT.csv", "Where to write; standard output if not given");
    private readonly ChoiceOption<Part> part = PartOption.Create();
    private readonly Option<bool> withTargets = Flag("--with-targets", "Also write the true targets, as columns true_NAME");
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
        Add(part);
        Add(withTargets);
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
        RequireCsvName(destination);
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
        var (chosen, addsTargets) = (parsed.GetValue(part), parsed.GetValue(withTargets));
        var decoding = new FileDecoding(model, path, selection, policy) { Opened = Announce };
        var (bins, runner) = (0L, decoding.Runner);
        Action<TextWriter> write = chosen == Part.All && !addsTargets ? WriteInBlocks : WritePart;
        if (destination is null)
        {
            write(terminal.Streams.Output);
        }
        else
        {
            AtomicFile.WriteText(destination, write);
            terminal.Line($"Wrote {bins} bins to {destination}");
        }

        var json = new JsonObject { ["bins"] = bins, ["output"] = destination, ["guard"] = terminal.ReportGuard(runner) };
        return json.WithTiming(model.Timing);

        void WriteInBlocks(TextWriter writer)
        {
            // The header waits for the first row, so that a refused file prints nothing.
            var table = new Lazy<TimeSeriesWriter>(() => TimeSeriesWriter.For(model, writer));
            bins = decoding.Run((seconds, prediction) => table.Value.WriteRow(seconds, prediction));
        }

        // The split needs the whole file, and its targets where it has some, to fall where that of 'eval' does.
        void WritePart(TextWriter writer)
        {
            var needsTargets = addsTargets || adaptation.NeedsTargets();
            var loaded = selection.Load(terminal, path, model, needsTargets ? TargetUse.Required : TargetUse.Optional);
            model.RequireFit(loaded.Recording, needsTargets);
            Open(loaded);
            var range = chosen.Of(loaded.Recording);
            if (range.Length == 0)
            {
                throw new InvalidInputException($"That part of '{path}' is empty. Give it a share in --split.");
            }

            var playback = new Playback(loaded.Recording, range)
            {
                Policy = policy with { Watches = false, FallsBack = false },
                HearsOutputStage = true,
                Listener = RowWriter(writer, model, loaded, addsTargets),
            };
            playback.Run(model, out runner);
            bins = range.Length;
        }

        void Announce(RecordingBlock first)
        {
            first.Loaded.Notes.ToList().ForEach(terminal.Note);
            terminal.WarnOfLevel(model, first.Loaded);
            if (first.Part.End < first.Loaded.Recording.Bins)
            {
                terminal.Note("The file is read in blocks; any counts above are of the first.");
            }

            Open(first.Loaded);
        }

        void Open(LoadedRecording loaded)
        {
            if (model.Timing is { } timing)
            {
                terminal.Note(
                    $"Each row has the time of the bin it is for; live, it would come {timing.LatencyMilliseconds} ms later.");
            }

            RequireOutput(destination, loaded.TargetsPath ?? "");
        }
    }

    private static BinListener RowWriter(TextWriter writer, Model model, LoadedRecording loaded, bool addsTargets)
    {
        var table = new Lazy<TimeSeriesWriter>(() => TimeSeriesWriter.For(model, writer, addsTargets));
        return (bin, prediction) =>
        {
            var target = addsTargets ? loaded.Recording.Target(bin) : [];
            table.Value.WriteRow(loaded.TargetTime(bin, bin), [.. prediction, .. target]);
        };
    }

    private static void RequireCsvName(string? path)
    {
        if (Path.GetExtension(path) is { } extension && OtherFormats.Contains(extension, StringComparer.OrdinalIgnoreCase))
        {
            throw new InvalidInputException(
                $"decode writes CSV text, which a reader of {extension} files could not open. " +
                $"Name the output '{Path.ChangeExtension(path, ".csv")}'.");
        }
    }
}
