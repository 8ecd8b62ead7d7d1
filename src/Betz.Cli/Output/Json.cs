using System.Text.Json;
using System.Text.Json.Nodes;
using Betz.Decoders;
using Betz.Evaluation;
using Betz.Settings;

namespace Betz.Cli.Output;

/// <summary>The JSON shapes that several commands share. A number that is not finite becomes null.</summary>
internal static class Json
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    /// <summary>Indented, and with the options that its messages name spelt as flags.</summary>
    public static string Print(JsonNode node) => WithFlags(node)!.ToJsonString(Indented);

    public static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];

    public static JsonObject Texts(IReadOnlyDictionary<string, string> pairs) =>
        new(pairs.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value)));

    public static JsonObject Of(Score score)
    {
        var json = new JsonObject
        {
            ["r"] = Number(score.R),
            ["r2"] = Number(score.R2),
            ["r2_weighted"] = Number(score.R2Weighted),
            ["r_by_axis"] = List(score.RByAxis, Number),
            ["r2_by_axis"] = List(score.R2ByAxis, Number),
            ["bins"] = score.Bins,
            ["latency_ms"] = Math.Round(1000 * score.LatencySeconds, 3),
        };
        if (score.Classes is { } classes)
        {
            json["accuracy"] = Number(classes.Accuracy);
            json["chance"] = Number(classes.Chance);
            json["classes"] = List(classes.Names, name => name);
            json["confusion"] = List(classes.Confusion, row => List(row, count => count));
            json["counted"] = classes.CountsTrials ? "trials" : "bins";
        }

        if (score.ByTrial.Count > 0)
        {
            json["trials"] = List(score.ByTrial, trial => new JsonObject
            {
                ["trial"] = trial.Key,
                ["r"] = Number(trial.Value.R),
                ["r2"] = Number(trial.Value.R2),
                ["bins"] = trial.Value.Bins,
                ["accuracy"] = trial.Value.Classes is { } own ? Number(own.Accuracy) : null,
            });
        }

        return json;
    }

    /// <summary>Adds the key <c>timing</c> for a decoder that looks ahead.</summary>
    public static JsonObject WithTiming(this JsonObject json, DecoderTiming? timing)
    {
        if (timing is not null)
        {
            json["timing"] = new JsonObject
            {
                ["bin_ms"] = Math.Round(1000 * timing.BinSeconds, 6),
                ["receptive_field"] = timing.ReceptiveField,
                ["latency_bins"] = timing.LatencyBins,
                ["latency_ms"] = timing.LatencyMilliseconds,
                ["rate_hz"] = timing.RateHertz,
                ["real_time"] = timing.IsRealTime,
            };
        }

        return json;
    }

    public static JsonObject Of(Cost cost) => new()
    {
        ["footprint_bytes"] = cost.FootprintBytes,
        ["connection_sparsity"] = Number(cost.ConnectionSparsity),
        ["activation_sparsity"] = Number(cost.ActivationSparsity),
        ["dense_ops"] = Number(cost.DenseOps),
        ["macs"] = Number(cost.Macs),
        ["acs"] = Number(cost.Acs),
    };

    public static JsonObject Of(Latencies microseconds) => new()
    {
        ["mean"] = Math.Round(microseconds.Mean, 3),
        ["p50"] = Math.Round(microseconds.P50, 3),
        ["p99"] = Math.Round(microseconds.P99, 3),
        ["max"] = Math.Round(microseconds.Max, 3),
    };

    private static JsonNode? WithFlags(JsonNode? node) => node switch
    {
        JsonObject keys => new JsonObject(keys.Select(pair => KeyValuePair.Create(pair.Key, WithFlags(pair.Value)))),
        JsonArray items => List(items, WithFlags),
        JsonValue value when value.TryGetValue(out string? text) => OptionNames.AsFlags(text),
        _ => node?.DeepClone(),
    };
}
