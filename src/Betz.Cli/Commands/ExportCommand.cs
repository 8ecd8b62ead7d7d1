using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Edge;
using Betz.Evaluation;
using Betz.Formats;
using Betz.Models;
using Betz.Signals;
using Betz.Studies.Pages;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class ExportCommand : BetzCommand
{
    private readonly Argument<string> modelFile = Operand("MODEL", ModelOpening.Description);
    private readonly ChoiceOption<Format> format = new("--format", "")
    {
        Description = "C for an integer model, or a NIR graph [default: nir if PATH ends in .nir, or else c]",
    };
    private readonly Option<string> output =
        OutputOption("PATH", "Where to write: a folder for C, a file for NIR", required: true);
    private readonly ChoiceOption<Adaptation> adapt = new("--adapt", "What the C learns from as it runs");

    public ExportCommand()
        : base("export", "Write a model as C for a device, or as a NIR graph", "betz export day1-int.betz --format c -o decoder")
    {
        Add(modelFile);
        Add(format);
        Add(output);
        Add(adapt);
    }

    private enum Format
    {
        C,
        Nir,
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var (path, destination) = (parsed.GetRequiredValue(modelFile), parsed.GetRequiredValue(output));
        var (model, adaptation) = (ModelFile.Read(path), parsed.GetValue(adapt));
        if (model.Output != OutputStage.Off)
        {
            terminal.Warn("The export leaves out the model's output stage. Apply its gain and limits on the device.");
        }

        var named = destination.EndsWith(".nir", StringComparison.OrdinalIgnoreCase) ? Format.Nir : Format.C;
        if ((parsed.GetResult(format) is null ? named : parsed.GetValue(format)) == Format.C)
        {
            var twin = $"{Path.ChangeExtension(path, null)}-int.betz";
            CExport.RequireInteger(model, $"'{path}'", ShellWords.Join(["betz", "quantize", path, "RECORDING", "-o", twin]));
            return WriteC(new CExport(model, adaptation), destination, terminal);
        }

        return adaptation == Adaptation.None
            ? WriteGraph(model, path, destination, terminal)
            : throw new InvalidInputException("A NIR graph cannot learn. Leave out --adapt.");
    }

    private static JsonObject WriteC(CExport export, string folder, Terminal terminal)
    {
        var files = export.WriteTo(folder);
        terminal.Line($"Wrote {files.Length} files to {folder}, with learning {(export.Learns ? "on" : "off")}");
        terminal.Table(
            ["Build", "RAM, bytes", "Flash, bytes", "MACs per step", "ACs per step"],
            [Row("Frozen", export.Frozen), Row("Learning", export.Learning)]);
        terminal.Line("Memory is that of the arrays; code and stack come on top.");
        var chosen = Describe(export.Learns);
        chosen["format"] = "c";
        chosen["output"] = folder;
        chosen["files"] = Json.List(files, name => name);
        chosen["learns"] = export.Learns;
        chosen["frozen"] = Describe(learns: false);
        chosen["learning"] = Describe(learns: true);
        return chosen;

        static string[] Row(string build, DeviceCost cost) =>
            [build, $"{cost.RamBytes}", $"{cost.FlashBytes}", $"{cost.Macs}", $"{cost.Acs}"];

        JsonObject Describe(bool learns)
        {
            var cost = learns ? export.Learning : export.Frozen;
            var guard = export.GuardBytes(learns);
            return new()
            {
                ["ram_bytes"] = cost.RamBytes,
                ["flash_bytes"] = cost.FlashBytes,
                ["guard_ram_bytes"] = guard.RamBytes,
                ["guard_flash_bytes"] = guard.FlashBytes,
                ["macs"] = cost.Macs,
                ["acs"] = cost.Acs,
            };
        }
    }

    private static JsonObject WriteGraph(Model model, string path, string destination, Terminal terminal)
    {
        RequireOutput(destination, path);
        var nodes = ModelFile.WriteNir(model, destination);
        terminal.Line($"Wrote a NIR graph of {nodes} nodes to {destination}");
        return new JsonObject
        {
            ["format"] = "nir",
            ["output"] = destination,
            ["nodes"] = nodes,
            ["bin_seconds"] = model.BinSeconds,
        };
    }
}
