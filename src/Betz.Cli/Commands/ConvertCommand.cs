using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Formats.Binning;
using Betz.Formats.Choosing;
using Betz.Formats.Writing;
using Betz.Storage;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class ConvertCommand : BetzCommand
{
    private readonly Argument<string> file = Operand("FILE", "A recording");
    private readonly Option<string> output = OutputOption("OUT.npz", "Where to write: a .npz or .csv file", required: true);
    private readonly DataOptions data = new();

    public ConvertCommand()
        : base("convert", "Save a recording's binned inputs and targets", "betz convert day1.mat --bin 50ms -o day1.npz")
    {
        Add(file);
        Add(output);
        data.AddTo(this);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var (path, destination) = (parsed.GetRequiredValue(file), parsed.GetRequiredValue(output));
        var extension = Path.GetExtension(destination).ToUpperInvariant();
        if (extension is not (".NPZ" or ".CSV"))
        {
            throw new InvalidInputException($"'{destination}' does not say which format to write. End it with .npz or .csv.");
        }

        RequireOutput(destination, path);
        var loaded = data.Load(parsed, terminal, path, model: null, TargetUse.Optional);
        RequireOutput(destination, loaded.TargetsPath ?? "");
        if (extension == ".NPZ")
        {
            AtomicFile.Write(destination, stream => NpzWriter.Write(stream, loaded));
        }
        else
        {
            AtomicFile.WriteText(destination, writer => WriteTable(writer, loaded));
            if (RecordingExport.InputIds(loaded) is not null)
            {
                terminal.Note("A CSV keeps no unit ids, so a model takes its inputs in order. Convert to .npz to keep them.");
            }
        }

        var recording = loaded.Recording;
        terminal.Line(
            $"Wrote {recording.Bins} bins of {recording.Channels} inputs and {recording.Outputs} targets to {destination}");
        return new JsonObject
        {
            ["output"] = destination,
            ["bins"] = recording.Bins,
            ["channels"] = recording.Channels,
            ["outputs"] = recording.Outputs,
            ["bin_seconds"] = recording.BinSeconds,
        };
    }

    private static void WriteTable(TextWriter writer, LoadedRecording loaded)
    {
        var recording = loaded.Recording;
        var (constants, marks) = (RecordingExport.Constants(loaded).ToList(), RecordingExport.Marks(recording).ToList());
        string[] names =
        [
            .. Enumerable.Range(1, recording.Channels).Select(n => $"inputs_{n}"),
            .. Enumerable.Range(1, recording.Outputs).Select(n => $"targets_{n}"),
            .. constants.Select(constant => constant.Name), .. marks.Select(mark => mark.Name),
        ];
        var table = new TimeSeriesWriter(writer, names, RecordingExport.IsTimed(loaded) ? "time" : "row");
        for (var bin = 0; bin < recording.Bins; bin++)
        {
            table.WriteRow(recording.TimeOf(bin),
            [
                .. recording.Input(bin), .. recording.Target(bin),
                .. constants.Select(constant => (float)constant.Value), .. marks.Select(mark => (float)mark.At(bin)),
            ]);
        }
    }
}
