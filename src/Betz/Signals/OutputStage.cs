using System.Globalization;
using Betz.Settings;

namespace Betz.Signals;

/// <summary>
/// What is done to a prediction on its way to the cursor, in the order of these properties. By default, nothing. The decoder
/// learns from what it gave before this stage.
/// </summary>
public sealed record OutputStage
{
    private const string ClassesKey = "classes";

    internal static readonly string[] Keys = ["gain", "smoothing", "dead_zone", "max_speed", "click_threshold", "click_hold_off"];

    /// <summary>Multiplies every output.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>The time constant of a low-pass filter.</summary>
    public TimeSpan Smoothing { get; init; }

    /// <summary>An output vector shorter than this becomes zero.</summary>
    public double DeadZone { get; init; }

    /// <summary>An output vector longer than this is shortened to it.</summary>
    public double MaxSpeed { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// The output, counted from 0, that is a click and no movement. Set it before training on a target of 0 and 1. A runner gives
    /// 1 there in the bin of each click, and otherwise 0; the settings above leave it alone.
    /// </summary>
    public int? Click { get; init; }

    /// <summary>The decoded value at which it clicks.</summary>
    public double ClickThreshold { get; init; } = 0.5;

    /// <summary>The shortest time from one click to the next.</summary>
    public TimeSpan ClickHoldOff { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <summary>
    /// Whether each output is a class, as training on classes makes it. A runner then gives 1 for the highest, after any
    /// smoothing, and 0 for the others.
    /// </summary>
    public bool ChoosesClass { get; init; }

    internal static OutputStage Off { get; } = new();

    /// <summary>The stage that <see cref="Changes"/> described.</summary>
    internal static OutputStage Stored(IReadOnlyDictionary<string, string> settings) => Off.With(settings) with
    {
        Click = int.TryParse(settings.GetValueOrDefault("click"), CultureInfo.InvariantCulture, out var click) ? click - 1 : null,
        ChoosesClass = settings.ContainsKey(ClassesKey),
    };

    internal int[] MovementAxes(int outputs) =>
        [.. Enumerable.Range(0, outputs).Where(output => !ChoosesClass && output != Click)];

    /// <summary>A copy with settings as messages and checkpoints give them. Other keys are passed over.</summary>
    internal OutputStage With(IReadOnlyDictionary<string, string> settings)
    {
        return this with
        {
            Gain = Number("gain") ?? Gain,
            Smoothing = Time("smoothing") ?? Smoothing,
            DeadZone = Number("dead_zone") ?? DeadZone,
            MaxSpeed = settings.GetValueOrDefault("max_speed") == "none" ? Off.MaxSpeed : Number("max_speed") ?? MaxSpeed,
            ClickThreshold = Number("click_threshold") ?? ClickThreshold,
            ClickHoldOff = Time("click_hold_off") ?? ClickHoldOff,
        };

        TimeSpan? Time(string key) =>
            settings.TryGetValue(key, out var text) ? Duration.Parse(text, $"The {key.Replace('_', ' ')}") : null;

        double? Number(string key) => !settings.TryGetValue(key, out var text) ? null
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
            : throw new InvalidInputException($"The {key.Replace('_', ' ')} is '{text}'. Give a number, such as 1.5.");
    }

    /// <summary>The settings that are not at their default.</summary>
    internal IEnumerable<KeyValuePair<string, string>> Changes() =>
        ToText().Except(Off.ToText()).Concat(ChoosesClass ? [new(ClassesKey, "true")] : []);

    internal Dictionary<string, string> ToText() => new()
    {
        ["gain"] = Gain.ToString(CultureInfo.InvariantCulture),
        ["smoothing"] = Duration.Format(Smoothing),
        ["dead_zone"] = DeadZone.ToString(CultureInfo.InvariantCulture),
        ["max_speed"] = double.IsFinite(MaxSpeed) ? MaxSpeed.ToString(CultureInfo.InvariantCulture) : "none",
        ["click"] = (Click + 1)?.ToString(CultureInfo.InvariantCulture) ?? "none",
        ["click_threshold"] = ClickThreshold.ToString(CultureInfo.InvariantCulture),
        ["click_hold_off"] = Duration.Format(ClickHoldOff),
    };

    internal void Validate(int outputs)
    {
        var problem = Gain is not (>= 0 and <= 1e9) ? "The gain must be from 0 to 1e9."
            : Smoothing < TimeSpan.Zero ? "The smoothing cannot be negative."
            : MaxSpeed is not > 0 ? "The speed limit must be above zero."
            : DeadZone is not (>= 0 and < double.PositiveInfinity) ? "The dead zone must be zero or more."
            : Click < 0 || Click >= outputs ? $"The click must be one of the model's {outputs} outputs."
            : ChoosesClass && Click is not null ? "A model of classes has no click. Make the click one of its classes."
            : ClickThreshold is not (> 0 and <= 1) ? "The click threshold must be above 0, and at most 1."
            : ClickHoldOff < TimeSpan.Zero ? "The click hold-off cannot be negative."
            : null;
        if (problem is not null)
        {
            throw new InvalidInputException(problem);
        }
    }
}
