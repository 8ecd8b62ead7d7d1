using System.Globalization;
using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>
/// A cell that is a table with a row for each unit: its electrode, its number, its spikes. It is recognised when it is
/// chosen and not when the file opens, since that means loading it.
/// </summary>
/// <param name="Vectors">The column with each unit's spike times or counts.</param>
/// <param name="Electrodes">Each unit's electrode, where the table gives that.</param>
/// <param name="Units">Each unit's number or label, where the table gives that.</param>
internal sealed record CellTable(CellVariable Vectors, string[]? Electrodes, string[]? Units)
{
    public static CellTable? Of(CellVariable cell)
    {
        if (cell is not { Shape: [> 1 and var rows, > 1 and var columns], Units: null })
        {
            return null;
        }

        var entries = cell.Cells.Value;
        return Of(cell, [.. entries.Chunk(rows)])
            ?? Of(cell, [.. Enumerable.Range(0, rows).Select(Row)]);

        Variable[] Row(int row) => [.. Enumerable.Range(0, columns).Select(column => entries[row + (column * rows)])];
    }

    /// <summary>Names the units that were read from <see cref="Vectors"/>, so that another day's can be matched.</summary>
    public Series Label(Series series)
    {
        var places = (Electrodes ?? []).Distinct().Index().ToDictionary(site => site.Item, site => site.Index);
        var named = series.Map((column, row) => column with
        {
            Name = Units is null ? column.Name : Electrodes is null ? Units[row] : $"{Electrodes[row]}_{Units[row]}",
            Electrode = series.IsSpikeTimes && Electrodes is not null ? places[Electrodes[row]] : null,
            ElectrodeName = Electrodes?[row],
        });
        var areDistinct = named.Names.Distinct().Count() == named.Columns.Count;
        return areDistinct
            ? named with { ListsFiringUnitsOnly = series.IsSpikeTimes && Units is not null }
            : named.Map((column, row) => column with { Name = series.Columns[row].Name });
    }

    private static CellTable? Of(CellVariable cell, List<Variable[]> stored)
    {
        var hasHeader = stored.TrueForAll(column => column[0] is TextVariable);
        List<Column> columns = [.. stored.Select(column => hasHeader
            ? new Column(new UnsupportedVariable(((TextVariable)column[0]).Text.Value, "", []), column[1..])
            : new Column(new UnsupportedVariable("", "", []), column))];
        var labels = columns.FindAll(column => column.Entries.All(IsLabel));
        var vectors = columns.FindAll(column => column.Entries.Any(entry => entry is NumericVariable { Count: > 1 }));
        vectors = vectors.Count > 1 ? vectors.FindAll(column => NamesSpikes(column.Title)) : vectors;

        // With no header, anything but labels beside the vectors may be further slots of spikes.
        if (vectors is not [var spikes] || (!hasHeader && labels.Count != columns.Count - 1))
        {
            return null;
        }

        var electrodes = hasHeader ? labels.Find(column => Conventions.NamesElectrodes(column.Title))
            : labels.Count == 2 ? labels[0] : null;
        var units = hasHeader ? labels.Find(column => column != electrodes && Conventions.NamesUnitIds(column.Title))
            : labels.Count <= 2 ? labels[^1] : null;
        var name = hasHeader ? $"{cell.Name}.{spikes.Title.Name}" : cell.Name;
        return new CellTable(
            new CellVariable(name, cell.Type, [spikes.Entries.Length, 1], new(spikes.Entries)),
            electrodes?.Texts("electrode"),
            units?.Texts("unit"));
    }

    private static bool NamesSpikes(Variable title) => Conventions.NamesSpikeTimes(title.Name)
        || Conventions.Word(title) is "spikes" or "time" or "times" or "ts" or "timestamps";

    private static bool IsLabel(Variable entry) =>
        entry is TextVariable || (entry is NumericVariable { Count: 1 } number && double.IsInteger(number.Values.Value[0, 0]));

    private sealed record Column(Variable Title, Variable[] Entries)
    {
        // A model keeps its units as a list with commas.
        public string[] Texts(string word) => [.. Entries.Select(entry => entry is NumericVariable number
            ? $"{word}_{number.Values.Value[0, 0].ToString(CultureInfo.InvariantCulture)}"
            : ((TextVariable)entry).Text.Value.Replace(',', ';').Trim())];
    }
}
