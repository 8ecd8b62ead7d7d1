using System.Globalization;
using System.Text.Json.Nodes;
using Betz.Cli.Wiring;
using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;

namespace Betz.Cli.Tests.Edge;

/// <summary>An integer model that the tool has exported into a scratch folder, and the ways to build and run it.</summary>
internal sealed class ExportedC : IDisposable
{
    public const string Strict = "-std=c99 -Wall -Wextra -pedantic -Werror";
    public const string Sanitised = "-fsanitize=address,undefined -fno-sanitize-recover=all";

    public static readonly (Adaptation Adaptation, string Flags)[] Builds =
    [
        (Adaptation.None, "-DBETZ_LEARN=0"),
        (Adaptation.Inputs, "-DBETZ_LEARN=1 -DBETZ_INPUTS_ONLY=1"),
        (Adaptation.Targets, "-DBETZ_LEARN=1"),
    ];

    private const string Emulator =
        "qemu-system-arm -M mps2-an385 -display none -serial none -monitor none -semihosting -kernel decoder.elf";

    public ExportedC(Model model, params string[] options)
    {
        model.Save(Folder["m.betz"]);
        Report = Cli.Json(["export", Folder["m.betz"], "--format", "c", "-o", Folder["c"], .. options]);
    }

    public ScratchFolder Folder { get; } = new();

    public JsonNode Report { get; }

    public static float[] Numbers(string table) =>
        [.. table.Split([',', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Select(number => float.Parse(number, CultureInfo.InvariantCulture))];

    public Model Load()
    {
        var model = Model.Load(Folder["m.betz"]);
        model.Reset();
        return model;
    }

    public void Dispose() => Folder.Dispose();

    public Outcome Try(string command) => ChildProcess.Run("sh", "-c", $"cd \"$0\" && {command}", Folder.Root);

    /// <summary>Runs a shell command in the folder. It must succeed, with nothing on standard error.</summary>
    public string Shell(string command)
    {
        var outcome = Try(command);
        Assert.True(outcome is { ExitCode: 0, Error: "" }, $"'{command}' ended with {outcome.ExitCode}: {outcome.Error}");
        return outcome.Output;
    }

    public void Compile(string flags) => Shell($"cc {Strict} {flags} c/*.c -o decoder");

    /// <summary>Runs what was compiled last, and leaves what its guard announces in <c>news.txt</c>.</summary>
    public string Run(string options = "") => Shell($"./decoder {options} < bins.csv 2> news.txt || (cat news.txt >&2; false)");

    public string RunOnHost(string flags, string options = "")
    {
        Compile(flags);
        return Run(options);
    }

    /// <summary>Also leaves the model's own code and arrays, linked with no library, in <c>model.o</c>.</summary>
    public string RunOnCortexM(string flags)
    {
        var samples = Path.Combine(Paths.Repository, "samples", "CortexM");
        File.Copy(Path.Combine(samples, "startup.c"), Folder["startup.c"], overwrite: true);
        File.Copy(Path.Combine(samples, "mps2.ld"), Folder["mps2.ld"], overwrite: true);
        var compile = $"arm-none-eabi-gcc -mcpu=cortex-m3 -mthumb -Os {Strict} {flags}";
        Shell($"{compile} -ffreestanding -nostdlib -r $(ls c/*.c | grep -v main.c) -o model.o");
        const string link = "--specs=rdimon.specs -nostartfiles -Wl,--gc-sections -T mps2.ld";
        Shell($"{compile} {link} startup.c c/main.c model.o -o decoder.elf");
        return Shell($"timeout 120 {Emulator} < bins.csv 2> news.txt");
    }

    /// <summary>Writes a recording as <c>bins.csv</c>, and returns what the C# model makes of it with no guard.</summary>
    public float[] Pose(Recording recording, Adaptation adaptation)
    {
        WriteBins(recording, adaptation);
        var model = Load();
        model.TracksInputs = adaptation.TracksInputsOf(model);
        return model.Steps(recording, 0, recording.Bins, adaptation == Adaptation.Targets);
    }

    public void WriteBins(Recording recording, Adaptation adaptation)
    {
        var learns = adaptation == Adaptation.Targets;
        File.WriteAllLines(Folder["bins.csv"], Enumerable.Range(0, recording.Bins).Select(Line));

        string Line(int bin)
        {
            float[] values = [.. recording.Input(bin), .. learns ? recording.Target(bin) : []];
            return string.Join(',', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
        }
    }

    /// <summary>Writes a recording as <c>bins.csv</c>, and returns what <c>betz decode</c> makes of it.</summary>
    public float[] Decode(Recording recording, Adaptation adaptation, string guard = "learning")
    {
        WriteBins(recording, adaptation);
        var outcome = Cli.Run(
            "decode", Folder["m.betz"], recording.WriteCsv(Folder["day.csv"]), "--inputs", "ch*", "--guard", guard,
            "--targets", string.Join(',', recording.TargetNames), "--adapt", ChoiceOption<Adaptation>.Word(adaptation));
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        var rows = outcome.Output[outcome.Output.IndexOf('\n', StringComparison.Ordinal)..];
        return [.. Numbers(rows).Where((_, at) => at % (1 + recording.Outputs) != 0)];
    }
}
