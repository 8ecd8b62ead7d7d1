using System.CommandLine;
using Betz.Signals;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Wiring;

/// <summary>The options of the output stage. Each replaces what a model has stored.</summary>
internal sealed class StageOptions
{
    public Option<string>[] All { get; } =
    [
        Text("--gain", "G", "Multiply the outputs by this"),
        Text("--smoothing", "100ms", "Low-pass the outputs with this time constant"),
        Text("--dead-zone", "V", "Give zero for any shorter output, in the targets' units"),
        Text("--max-speed", "V", "Shorten any longer output to this, in the targets' units; or none"),
        Text("--click-threshold", "0.5", "The decoded value at which the model's click fires"),
        Text("--click-hold-off", "500ms", "The shortest time between two clicks"),
    ];

    public OutputStage Read(ParseResult parsed, OutputStage stored) => stored.With(All
        .Where(option => parsed.GetValue(option) is not null)
        .ToDictionary(option => option.Name[2..].Replace('-', '_'), option => parsed.GetValue(option)!));
}
