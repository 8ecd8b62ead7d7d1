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
        Array.Sort(finite);
        return new SeriesColumn(name, _ => 0) { Spikes = finite, LostSpikes = all.Length - finite.Length };
    }

    public static Intervals? ObservedByAll(IEnumerable<SeriesColumn> columns) => columns.Select(column => column.Observed)
        .Aggregate((Intervals?)null, (common, own) => common is null || own is null ? common ?? own : common.Intersect(own));
}
