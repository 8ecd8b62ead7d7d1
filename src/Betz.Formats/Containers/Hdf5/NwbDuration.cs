using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>How long a session lasts by the parts of its file that leave no doubt: the measure for those that do.</summary>
internal static class NwbDuration
{
    /// <summary>Seconds, from the spikes or else from the longest series; null if there is neither.</summary>
    public static double? Of(HdfNode root)
    {
        var groups = Groups(root);
        return groups.Max(group => Spread(group["spike_times"])) ?? groups.Max(OfSeries);
    }

    private static List<HdfNode> Groups(HdfNode root)
    {
        List<HdfNode> groups = [root];
        HashSet<(HdfFile, ulong)> seen = [(root.File, root.Address)];
        for (var at = 0; at < groups.Count; at++)
        {
            groups.AddRange(groups[at].Children.Where(child => child.IsGroup && seen.Add((child.File, child.Address))));
        }

        return groups;
    }

    private static double? OfSeries(HdfNode group) => Spread(group["timestamps"])
        ?? (group["data"] is { Shape: [> 1 and var length, ..] shape } && length == shape.Max()
            && group["starting_time"]?.Number("rate") is >= 1 and var rate ? length / rate : null);

    private static double? Spread(HdfNode? times)
    {
        if (times is not { Type.IsNumber: true, Obstacle: null, Count: > 1 })
        {
            return null;
        }

        PackedNumbers numbers = times.ReadNumbers();
        var finite = Enumerable.Range(0, numbers.Count).Select(at => numbers[at]).Where(double.IsFinite).DefaultIfEmpty();
        return finite.Max() - finite.Min() is > 0 and var spread ? spread : null;
    }
}
