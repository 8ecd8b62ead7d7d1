using System.CommandLine;
using Betz.Decoders;
using Betz.Encoders;
using Betz.Models;
using Betz.Recordings;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Wiring;

/// <summary>The options that choose and set up a decoder.</summary>
internal sealed class DecoderChoice
{
    private readonly Option<string> decoder =
        Text("--decoder", "NAME", $"A name that 'betz decoders' lists [default: {Catalogue.DefaultName}]");
    private readonly Option<string[]> set =
        Repeated("--set", "KEY=VALUE", "A setting of the decoder, or preset=NAME; may be repeated");
    private readonly Option<string> encode = EncodeOption();

    public static Option<string> EncodeOption() =>
        Text("--encode", "population|rate|delta", "Turn real-valued inputs into spikes; NAME:N sets the resolution");

    public static Dictionary<string, string> ParseSettings(IEnumerable<string>? pairs)
    {
        var settings = new Dictionary<string, string>();
        foreach (var pair in pairs ?? [])
        {
            if (pair.Split('=', 2) is not [var key, var value])
            {
                throw new InvalidInputException($"--set {pair} has no value. Write KEY=VALUE, such as --set hidden=256,128.");
            }

            settings[key.Trim().ToLowerInvariant()] = value;
        }

        return settings;
    }

    public void AddTo(Command command) => command.AddOptions(decoder, set, encode);

    public string? Name(ParseResult parsed) => parsed.GetValue(decoder);

    public Dictionary<string, string> Settings(ParseResult parsed)
    {
        var settings = ParseSettings(parsed.GetValue(set));
        if (parsed.GetValue(encode) is { } encoder)
        {
            settings[EncoderChoice.Key] = encoder;
        }

        return settings;
    }

    public DecoderOptions Options(ParseResult parsed) => Kind(parsed).Configure(Settings(parsed));

    /// <summary>Checks the name and the settings at once, and returns what builds the model when the data is known.</summary>
    public Func<Recording, Model> Read(ParseResult parsed, long seed)
    {
        var (kind, options) = (Kind(parsed), Options(parsed));
        return recording =>
            new Model(new ModelSpec(kind, options, recording.Channels, recording.Outputs, recording.BinSeconds, seed));
    }

    private DecoderKind Kind(ParseResult parsed) => Catalogue.Find(Name(parsed) ?? Catalogue.DefaultName);
}
