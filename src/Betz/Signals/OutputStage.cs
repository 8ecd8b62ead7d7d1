using System.Globalization;
using Betz.Settings;

namespace Betz.Signals;

/// <summary>
/// What is done to a prediction on its way to the cursor, in the order of these properties. By default, nothing. The decoder
/// learns from what it gave before this stage.
/// </summary>
public sealed record OutputStage
{
    internal static readonly string[] Keys = ["gain", "smoothing", "dead_zone", "max_speed"];

    /// <summary>Multiplies every output.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>The time constant of a low-pass filter.</summary>
    public TimeSpan Smoothing { get; init; }

    /// <summary>An output vector shorter than this becomes zero.</summary>
    public double DeadZone { get; init; }

    /// <summary>An output vector longer than this is shortened to it.</summary>
    public double MaxSpeed { get; init; } = double.PositiveInfinity;

    internal static OutputStage Off { get; } = new();

    /// <summary>A copy with settings as messages and checkpoints give them. Other keys are passed over.</summary>
    internal OutputStage With(IReadOnlyDictionary<string, string> settings)
    {
        var changed = new OutputStage
        {
            Gain = Number("gain") ?? Gain,
            Smoothing = settings.TryGetValue("smoothing", out var time) ? Duration.Parse(time, "The smoothing") : Smoothing,
            DeadZone = Number("dead_zone") ?? DeadZone,
            MaxSpeed = settings.GetValueOrDefault("max_speed") == "none" ? Off.MaxSpeed : Number("max_speed") ?? MaxSpeed,
        };
        changed.Validate();
        return changed;

        double? Number(string key) => !settings.TryGetValue(key, out var text) ? null
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
            : throw new InvalidInputException($"The {key.Replace('_', ' ')} is '{text}'. Give a number, such as 1.5.");
    }

    /// <summary>The settings that are not at their default.</summary>
    internal IEnumerable<KeyValuePair<string, string>> Changes() => ToText().Except(Off.ToText());

    internal Dictionary<string, string> ToText() => new()
    {
        ["gain"] = Gain.ToString(CultureInfo.InvariantCulture),
        ["smoothing"] = Duration.Format(Smoothing),
        ["dead_zone"] = DeadZone.ToString(CultureInfo.InvariantCulture),
        ["max_speed"] = double.IsFinite(MaxSpeed) ? MaxSpeed.ToString(CultureInfo.InvariantCulture) : "none",
    };

    internal void Validate()
    {
        var problem = Gain is not (>= 0 and <= 1e9) ? "The gain must be from 0 to 1e9."
            : Smoothing < TimeSpan.Zero ? "The smoothing cannot be negative."
            : MaxSpeed is not > 0 ? "The speed limit must be above zero."
            : DeadZone is not (>= 0 and < double.PositiveInfinity) ? "The dead zone must be zero or more."
            : null;
        if (problem is not null)
        {
            throw new InvalidInputException(problem);
        }
    }
}
