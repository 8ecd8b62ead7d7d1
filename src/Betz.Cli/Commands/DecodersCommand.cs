using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Decoders;
using Betz.Decoders.Hybrid;
using Betz.Models;
using Betz.Settings;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class DecodersCommand : BetzCommand
{
    private readonly Argument<string?> name = OptionalOperand("NAME", "Show this decoder's settings");

    public DecodersCommand()
        : base("decoders", "List the decoders, or one decoder's settings and presets", "betz decoders hebbian") => Add(name);

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(name) is { } chosen)
        {
            var kind = Catalogue.Find(chosen);
            PrintSettings(kind, terminal);
            return new JsonObject { ["decoders"] = Json.List([kind], Describe) };
        }

        terminal.Table(
            ["Decoder", "Learns", "What it is"], Catalogue.All.Select(kind => new[] { kind.Name, Learning(kind), kind.Summary }));
        terminal.Line($"The default is '{Catalogue.DefaultName}'. 'betz decoders NAME' lists a decoder's settings.");
        return new JsonObject { ["decoders"] = Json.List(Catalogue.All, Describe) };
    }

    private static void PrintSettings(DecoderKind kind, Terminal terminal)
    {
        terminal.Line($"{kind.Name}: {kind.Summary}");
        terminal.PrintTiming(kind.Defaults.TimingAt(HybridOptions.UsualBinSeconds));
        terminal.Table(["--set", "Default", "Meaning"], kind.Schema.Settings.Select(setting => new[]
        {
            setting.Key,
            setting.TextIn(kind.Defaults),
            setting.Choices.Count > 0 ? $"{setting.Description} ({string.Join(", ", setting.Choices)})" : setting.Description,
        }));
        foreach (var (preset, options) in kind.Presets)
        {
            var changes = kind.Schema.ToText(options).Except(kind.Schema.ToText(kind.Defaults));
            terminal.Line($"--set preset={preset}: {string.Join(' ', changes.Select(change => $"{change.Key}={change.Value}"))}");
        }
    }

    private static string Learning(DecoderKind kind) =>
        new Model(new ModelSpec(kind, kind.Defaults, Channels: 2, Outputs: 2, BinSeconds: 0.05, Seed: 0)) switch
        {
            { CanLearn: true } => "online",
            { CanLearnFromReward: true } => "reward",
            _ => "offline",
        };

    private static JsonObject Describe(DecoderKind kind) => new JsonObject
    {
        ["name"] = kind.Name,
        ["summary"] = kind.Summary,
        ["learns"] = Learning(kind),
        ["default"] = kind.Name == Catalogue.DefaultName,
        ["epochs"] = kind.Defaults.Schedule.Epochs,
        ["options"] = Json.List(kind.Schema.Settings, setting => Describe(setting, kind.Defaults)),
        ["presets"] = new JsonObject(kind.Presets.Select(
            preset => KeyValuePair.Create(preset.Key, (JsonNode?)Json.Texts(kind.Schema.ToText(preset.Value))))),
    }.WithTiming(kind.Defaults.TimingAt(HybridOptions.UsualBinSeconds));

    private static JsonObject Describe(Setting setting, DecoderOptions defaults) => new()
    {
        ["name"] = setting.Key,
        ["default"] = setting.TextIn(defaults),
        ["description"] = setting.Description,
        ["choices"] = Json.List(setting.Choices, choice => choice),
    };
}
