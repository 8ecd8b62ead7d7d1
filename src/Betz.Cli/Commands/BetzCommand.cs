using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Storage;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

/// <summary>What all commands share: an example in the help, <c>--json</c> and <c>--seed</c>.</summary>
internal abstract class BetzCommand : Command
{
    private readonly Option<bool> json = Flag("--json", "Print one JSON object on standard output, and nothing else");

    protected BetzCommand(string name, string summary, string example)
        : base(name, summary)
    {
        Example = example;
        Add(json);
        Add(Seed);
    }

    public string Example { get; }

    protected Option<long> Seed { get; } = new("--seed") { Description = "Fixes all randomness [default: 0]", HelpName = "N" };

    public void Run(ParseResult parsed, Streams streams, string[] arguments)
    {
        var terminal = new Terminal(streams, parsed.GetValue(json), arguments);
        var result = Execute(parsed, terminal);
        if (parsed.GetValue(json))
        {
            result["warnings"] ??= Json.List(terminal.Warnings, text => text);
            streams.Output.WriteLine(Json.Print(result));
        }
    }

    /// <summary>Refuses, before any work, an output that cannot be written or that would replace one of the inputs.</summary>
    protected static void RequireOutput(string? path, params IEnumerable<string> inputs)
    {
        if (path is null)
        {
            return;
        }

        AtomicFile.RequireWritable(path);
        if (inputs.Any(input => input.Length > 0 && Resolve(input) == Resolve(path)))
        {
            throw new InvalidInputException($"Writing '{path}' would replace an input of this command. Choose another name.");
        }

        static string Resolve(string name) =>
            (File.Exists(name) ? File.ResolveLinkTarget(Path.GetFullPath(name), returnFinalTarget: true)?.FullName : null)
            ?? Path.GetFullPath(name);
    }

    /// <summary>With the model's name forgotten, 'train -o day1.mat day2.mat' would replace a recording.</summary>
    protected static void RequireNoRecordingAt(string? modelPath)
    {
        if (File.Exists(modelPath) && Path.GetExtension(modelPath).ToLowerInvariant()
            is ".csv" or ".tsv" or ".mat" or ".nwb" or ".h5" or ".hdf5" or ".npy" or ".npz")
        {
            throw new InvalidInputException(
                $"-o saves a model, which would replace the data in '{modelPath}'. Give it a name such as model.betz.");
        }
    }

    /// <summary>Does the work, tells people through the terminal, and returns the same facts for <c>--json</c>.</summary>
    protected abstract JsonObject Execute(ParseResult parsed, Terminal terminal);
}
