using System.Diagnostics.CodeAnalysis;
using Betz.Decoders;
using Betz.Encoders;
using Betz.Settings;

namespace Betz.Models;

/// <summary>An entry of the catalogue: a decoder's name, its default settings and its named presets.</summary>
internal sealed record DecoderKind(
    string Name,
    string Summary,
    DecoderOptions Defaults,
    IReadOnlyDictionary<string, DecoderOptions> Presets,
    SettingsSchema Schema)
{
    private const string PresetKey = "preset";

    public static DecoderKind Of<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(
        string name, string summary, T defaults, IReadOnlyDictionary<string, T>? presets = null)
        where T : DecoderOptions =>
        new(name, summary, defaults, presets?.ToDictionary(p => p.Key, DecoderOptions (p) => p.Value) ?? [], new(typeof(T)));

    /// <summary>Applies settings on top of the preset that they name, or else of the given options or the defaults.</summary>
    public DecoderOptions Configure(IReadOnlyDictionary<string, string>? settings, DecoderOptions? start = null)
    {
        settings ??= new Dictionary<string, string>();
        var encoder = settings.TryGetValue(EncoderChoice.Key, out var named) ? EncoderChoice.Parse(named) : start?.Encoder;
        var basis = settings.TryGetValue(PresetKey, out var preset) ? Preset(preset) : start ?? Defaults;
        var options = basis with { Encoder = encoder };
        foreach (var (key, text) in settings.Where(pair => pair.Key is not (PresetKey or EncoderChoice.Key)))
        {
            var setting = Schema.Find(key) ?? throw new InvalidInputException(
                $"The decoder '{Name}' has no setting '{key}'. It has: {string.Join(", ", Schema.Settings.Select(s => s.Key))}.");
            setting.Assign(options, text);
        }

        options.Validate();
        return options;
    }

    /// <summary>The settings from which <see cref="Configure"/> makes these options again.</summary>
    public IReadOnlyDictionary<string, string> Describe(DecoderOptions options) => options.Encoder is { } encoder
        ? new Dictionary<string, string>(Schema.ToText(options)) { [EncoderChoice.Key] = encoder.ToString() }
        : Schema.ToText(options);

    private DecoderOptions Preset(string name) => Presets.GetValueOrDefault(name.Trim()) ?? throw new InvalidInputException(
        $"The decoder '{Name}' has no preset '{name}'. " +
        (Presets.Count > 0 ? $"It has: {string.Join(", ", Presets.Keys)}." : "It has none; leave the setting out."));
}
