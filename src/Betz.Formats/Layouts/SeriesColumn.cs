using Betz.Recordings;

namespace Betz.Formats.Layouts;

/// <summary>One channel or target column over time: samples, or the times of spikes.</summary>
/// <param name="Name">Its name in a recording.</param>
/// <param name="At">Its value at a sample.</param>
internal sealed record SeriesColumn(string Name, Func<int, double> At)
{
    /// <summary>Finite and rising, in the file's unit.</summary>
    public double[] Spikes { get; private init; } = [];

    /// <summary>How many spikes had no finite time.</summary>
    public int LostSpikes { get; private init; }

    /// <summary>How often the file's times fell far back, before they were sorted.</summary>
    public int Restarts { get; private init; }

    /// <summary>What its file calls the unit, wherever it stands in the list.</summary>
    public string? Id { get; init; }

    /// <summary>The units that a channel is the sum of; null for an empty slot.</summary>
    public IReadOnlyList<SeriesColumn?> Slots { get; init; } = [];

    /// <summary>Its place among the file's own channels, from 1; null for a sum or a part of those.</summary>
    public int? Number { get; init; }

    public string? Area { get; init; }

    public int? Electrode { get; init; }

    /// <summary>The name of its electrode's sum, where the file's own must be kept for matching other files.</summary>
    public string? ElectrodeName { get; init; }

    /// <summary>When it was recorded; null for always.</summary>
    public Intervals? Observed { get; init; }

    public static SeriesColumn OfSpikes(string name, IEnumerable<double> times)
    {
        double[] all = [.. times];
        var finite = Array.TrueForAll(all, double.IsFinite) ? all : Array.FindAll(all, double.IsFinite);
        var restarts = CountRestarts(finite);
        Array.Sort(finite);
        return new SeriesColumn(name, _ => 0) { Spikes = finite, LostSpikes = all.Length - finite.Length, Restarts = restarts };
    }

    /// <summary>Whether its samples are whole and not negative, where they are not missing.</summary>
    public bool HoldsCounts(int length) =>
        Enumerable.Range(0, length).Select(At).All(value => !double.IsFinite(value) || (value >= 0 && double.IsInteger(value)));

    public static Intervals? ObservedByAll(IEnumerable<SeriesColumn> columns) => columns.Select(column => column.Observed)
        .Aggregate((Intervals?)null, (common, own) => common is null || own is null ? common ?? own : common.Intersect(own));

    /// <summary>A sorter may swap close neighbours, so only a fall by a good part of the whole span counts.</summary>
    private static int CountRestarts(double[] times)
    {
        var far = times.Length == 0 ? 0 : (times.Max() - times.Min()) / 4;
        var restarts = 0;
        for (var spike = 1; spike < times.Length; spike++)
        {
            restarts += times[spike - 1] - times[spike] > far ? 1 : 0;
        }

        return restarts;
    }
}
