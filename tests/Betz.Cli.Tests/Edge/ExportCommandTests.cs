using Betz.Cli.Wiring;
using Betz.Edge;
using Betz.Evaluation;
using Betz.Models;
using Betz.Training;

namespace Betz.Cli.Tests.Edge;

public class ExportCommandTests
{
    private static Model AnyModel => IntegerModels.Of(IntegerModels.Descriptions.First());

    [TheoryNeeding(Need.C)]
    [InlineData(Adaptation.None)]
    [InlineData(Adaptation.Inputs)]
    [InlineData(Adaptation.Targets)]
    public void With_no_flags_the_program_prints_what_decode_does(Adaptation adaptation)
    {
        var word = ChoiceOption<Adaptation>.Word(adaptation);
        using var c = new ExportedC(AnyModel, adaptation == Adaptation.None ? [] : ["--adapt", word]);
        var day = IntegerModels.Day(seed: 3, bins: 300);
        var decoded = c.Decode(day, adaptation);
        Assert.Equal(decoded, ExportedC.Numbers(c.Shell("cc c/*.c && ./a.out < bins.csv")));
    }

    [Fact]
    public void The_library_writes_the_files_that_the_tool_does()
    {
        using var folder = new ScratchFolder();
        AnyModel.Save(folder["m.betz"]);
        var names = Cli.Json("export", folder["m.betz"], "--adapt", "inputs", "-o", folder["tool"])["files"]!.AsArray();
        CSource.Write(AnyModel, folder["library"], Adaptation.Inputs);
        Assert.Equal(names.Count, Directory.GetFiles(folder["library"]).Length);
        Assert.All(names, name =>
            Assert.Equal(File.ReadAllText(folder[$"tool/{name}"]), File.ReadAllText(folder[$"library/{name}"])));
    }

    [Theory]
    [InlineData("cascade", "Quantizer.Quantize")]
    [InlineData("wiener", "has no integer form")]
    public void The_library_refuses_a_float_model_and_writes_nothing(string decoder, string remedy)
    {
        using var folder = new ScratchFolder();
        var refusal = Assert.Throws<InvalidInputException>(() => CSource.Write(Simulated.Model(decoder), folder["c"]));
        Assert.Contains(remedy, refusal.Message, StringComparison.Ordinal);
        Assert.False(Directory.Exists(folder["c"]));
    }

    [Fact]
    public void The_integer_hebbian_follows_a_reset_to_a_value()
    {
        var day = IntegerModels.Day(seed: 1);
        var trained = Simulated.Model("hebbian hidden=21,13 reset=value reset_value=-0.5");
        Trainer.Train(trained, [day], new TrainingOptions { Epochs = 1 });
        trained.Reset();
        var subtracting = trained.Reconfigured(new Dictionary<string, string> { ["reset"] = "subtract" });
        var integer = Quantizer.Quantize(trained, day).Steps(day, 0, 500, learn: false);
        Assert.True(Distance(trained) < Distance(subtracting) / 2);

        float Distance(Model model) =>
            model.Clone().Steps(day, 0, 500, learn: false).Zip(integer, (a, b) => Math.Abs(a - b)).Sum();
    }

    [FactNeeding(Need.C)]
    public void The_program_reads_ordinary_lines_and_explains_bad_ones()
    {
        using var c = new ExportedC(AnyModel);
        c.Shell($"cc {ExportedC.Sanitised} c/*.c");
        var rest = string.Concat(Enumerable.Repeat(",2", Simulated.Channels - 1));
        var plain = Run($"1{rest}\nNaN{rest}\n");
        Assert.Equal(4, ExportedC.Numbers(plain.Output).Length);
        Assert.Equal(plain, Run($"\uFEFF 1.0e0 {rest}\r\n\r\n{rest}"));

        Refused($"ch1{rest}\n", "Line 1: value 1 is not a number");
        Refused($"1{rest}\n\n{new string('1', 5000)}{rest}\n", "Line 3: value 1 is not a number");
        Refused("1,2,3\n", "has 3 values. Give 24 counts");
        Refused($"1{rest}{rest}{rest}\n", "has 70 values");
        Refused($"1{rest},0.5,0.5\n", "--adapt targets");

        Outcome Run(string lines)
        {
            File.WriteAllText(c.Folder["in.csv"], lines);
            return c.Try("./a.out < in.csv");
        }

        void Refused(string lines, string message)
        {
            var outcome = Run(lines);
            Assert.Equal(2, outcome.ExitCode);
            Assert.Contains(message, outcome.Error, StringComparison.Ordinal);
        }
    }

    [FactNeeding(Need.C)]
    public void Names_stay_text()
    {
        var model = AnyModel;
        model.OutputNames = ["*/ x /* \"q\" %s ??/\n#error é1", "ends\\"];
        using var c = new ExportedC(model);
        File.WriteAllText(c.Folder["names.c"], """
            #include <stdio.h>
            #include "c/betz.h"
            int main(void) { const char *names[] = BETZ_TARGET_NAMES; printf("%s|%s", names[0], names[1]); return 0; }
            """);
        var printed = c.Shell($"cc {ExportedC.Strict} -fsyntax-only c/*.c && cc {ExportedC.Strict} names.c && ./a.out");
        Assert.Equal(string.Join('|', model.OutputNames), printed);
    }

    [Fact]
    public void An_export_replaces_an_earlier_one_and_nothing_else()
    {
        using var c = new ExportedC(AnyModel);
        File.WriteAllText(c.Folder["c/board.c"], "mine");
        IntegerModels.Of(IntegerModels.Descriptions.Last()).Save(c.Folder["m.betz"]);
        string[] export = ["export", c.Folder["m.betz"], "--format", "c", "-o", c.Folder["c"]];
        var report = Cli.Json(export);
        Assert.Equal(
            report["files"]!.AsArray().Select(name => (string?)name).Append("board.c").Order(),
            Directory.GetFiles(c.Folder["c"]).Select(Path.GetFileName).Order());
        var readme = File.ReadAllText(c.Folder["c/README.md"]);
        Assert.Contains($"| {report["ram_bytes"]} | {report["flash_bytes"]} | {report["macs"]} |", readme);

        File.AppendAllText(c.Folder["c/main.c"], "/* mine */");
        Assert.Contains("main.c", Cli.Refusal([.. export, "--adapt", "targets"]), StringComparison.Ordinal);
        Assert.EndsWith("/* mine */", File.ReadAllText(c.Folder["c/main.c"]), StringComparison.Ordinal);
        Assert.Equal(readme, File.ReadAllText(c.Folder["c/README.md"]));
    }

    [Fact]
    public void Requests_that_cannot_be_met_name_the_remedy()
    {
        using var folder = new ScratchFolder();
        Simulated.Model(IntegerModels.Descriptions.First()).Save(folder["float.betz"]);
        Simulated.Model("kalman").Save(folder["kalman.betz"]);
        AnyModel.Save(folder["int.betz"]);
        Refused("betz quantize", "float.betz", "c");
        Refused("no integer form", "kalman.betz", "c");
        Refused("Name a folder", "int.betz", "int.betz");
        Refused("reward", "int.betz", "c", "--adapt", "reward");
        Refused("--format c", "int.betz", "m.nir");
        Refused("Leave out --adapt", "float.betz", "m.nir", "--adapt", "targets");
        Assert.Equal(3, Directory.GetFileSystemEntries(folder.Root).Length);

        void Refused(string remedy, string model, string output, params string[] options) => Assert.Contains(
            remedy, Cli.Refusal(["export", folder[model], "-o", folder[output], .. options]), StringComparison.Ordinal);
    }
}
