using System.Globalization;
using System.Text.Json;
using Betz.Live.Loop;
using Betz.Models;
using Betz.Running;

namespace Betz.Live.Redis;

/// <summary>What a BRAND graph declares of a decoder's sizes and channels.</summary>
internal static class NodeParameters
{
    /// <summary>
    /// Applies <c>excl_chans</c>, and refuses a model of other sizes. BRAND's own decoders are trained without those channels;
    /// a model that has them gets them masked.
    /// </summary>
    public static LiveOptions Apply(IReadOnlyDictionary<string, string> parameters, LiveOptions options, Model model)
    {
        var channels = options.Policy.FrontEndOf(model).Channels;
        var excluded = Excluded(parameters);
        var declared = parameters.GetValueOrDefault("n_features");
        var areSurplus = !options.Policy.Raw && excluded.Length > 0 && declared == Text(channels + excluded.Length);
        channels += areSurplus ? excluded.Length : 0;
        foreach (var (key, size) in new[] { ("n_features", channels), ("n_targets", model.Outputs) })
        {
            if (parameters.TryGetValue(key, out var value) && value != Text(size))
            {
                throw new InvalidInputException($"The node's {key} is {value}, but the model has {size}. Change one of them.");
            }
        }

        if (excluded.Any(channel => channel < 0 || channel >= channels))
        {
            throw new InvalidInputException($"The node's excl_chans must lie from 0 to {channels - 1}, as BRAND counts.");
        }

        return areSurplus
            ? options with { Policy = options.Policy with { Surplus = excluded } }
            : options with { Masked = excluded };
    }

    private static string Text(int number) => number.ToString(CultureInfo.InvariantCulture);

    private static int[] Excluded(IReadOnlyDictionary<string, string> parameters)
    {
        try
        {
            return [.. JsonSerializer.Deserialize<int[]>(parameters.GetValueOrDefault("excl_chans", "[]"))!.Distinct()];
        }
        catch (JsonException error)
        {
            throw new InvalidInputException("The node's excl_chans must be a list of channels, such as [0, 17].", error);
        }
    }
}
