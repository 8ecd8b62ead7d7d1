using System.CommandLine;
using Betz.Encoders;
using Betz.Models;
using Betz.Recordings;

namespace Betz.Cli.Wiring;

/// <summary>The options that choose and set up a decoder.</summary>
internal sealed class DecoderChoice
{
    private readonly Option<string> decoder = new("--decoder")
    {
        Description = $"A name that 'betz decoders' lists [default: {Catalogue.DefaultName}]",
        HelpName = "NAME",
    };

    private readonly Option<string[]> set = new("--set")
    {
        Description = "A setting of the decoder, or preset=NAME; may be repeated",
        HelpName = "KEY=VALUE",
    };

    private readonly Option<string> encode = EncodeOption();

    public static Option<string> EncodeOption() => new("--encode")
    {
        Description = "Turn real-valued inputs into spikes; NAME:N sets the resolution",
        HelpName = "population|rate|delta",
    };

    public static Dictionary<string, string> ParseSettings(IEnumerable<string>? pairs)
    {
        var settings = new Dictionary<string, string>();
        foreach (var pair in pairs ?? [])
        {
            settings[pair.Split('=', 2) is [var key, _] ? key.Trim().ToLowerInvariant() : throw new InvalidInputException(
                $"--set {pair} has no value. Write KEY=VALUE, such as --set hidden=256,128.")] = pair[(pair.IndexOf('=') + 1)..];
        }

        return settings;
    }

    public void AddTo(Command command)
    {
        command.Add(decoder);
        command.Add(set);
        command.Add(encode);
    }

    public string? Name(ParseResult parsed) => parsed.GetValue(decoder);

    public Dictionary<string, string> Settings(ParseResult parsed) => ParseSettings(
        [.. parsed.GetValue(set) ?? [],
            .. parsed.GetValue(encode) is { } name ? [$"{EncoderChoice.Key}={name}"] : Array.Empty<string>()]);

    /// <summary>Checks the name and the settings at once, and returns what builds the model when the data is known.</summary>
    public Func<Recording, Model> Read(ParseResult parsed, long seed)
    {
        var kind = Catalogue.Find(Name(parsed) ?? Catalogue.DefaultName);
        var options = kind.Configure(Settings(parsed));
        return recording => new Model(new ModelSpec(kind, options, recording.Channels, recording.Outputs, recording.BinSeconds, seed));
    }
}
