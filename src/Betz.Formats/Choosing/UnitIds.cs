using System.Globalization;
using System.Text.RegularExpressions;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Choosing;

/// <summary>Lines a later day's units up with a model's by the ids that both files give them, and says what differs.</summary>
internal static partial class UnitIds
{
    public const string NoneShared = "None of this file's unit ids is one of the model's, so units are taken in the file's " +
        "order. Check that they are the same neurons.";

    /// <summary>Takes ids from a list such as <c>unit_ids</c> or <c>chan_names</c>, where the format gave none.</summary>
    public static Series Listed(Series series, DataFile file)
    {
        if (file.IsTable || series.ListsFiringUnitsOnly || series.Columns.Any(column => column.Id is not null))
        {
            return series;
        }

        var width = series.Columns.Count;
        var ids = Texts(file, width, list => list.Name == ConvertedLayout.InputIds)
            ?? Numbers(file, width)
            ?? Texts(file, width, list => Conventions.NamesUnitIds(list) || UnitListName().IsMatch(Conventions.Word(list)))
            ?? Texts(file, width, list => ChannelListName().IsMatch(Conventions.Word(list)));
        return ids is null ? series : series.Map((column, at) => column with { Id = ids[at] });
    }

    private static string[]? Numbers(DataFile file, int width)
    {
        var lists = file.Variables.OfType<NumericVariable>().Where(variable =>
            variable is { IsDetail: false, LongAxes: [var length] } && length == width
            && Conventions.NamesUnitIds(variable)).ToList();
        var ids = lists is [var list] ? list.Values.Value.FirstColumn().Take(width) : null;
        return ids is null ? null : IfDistinct([.. ids.Select(id => id.ToString(CultureInfo.InvariantCulture))]);
    }

    private static string[]? Texts(DataFile file, int width, Func<Variable, bool> isNamed)
    {
        var lists = file.Variables.Where(variable => variable.Shape.Contains(width) && isNamed(variable))
            .Select(UnitChooser.Texts).Where(texts => texts.Length == width).ToList();

        // A model keeps its ids as a list with commas, in which a backslash escapes.
        return lists is [var list] ? IfDistinct([.. list.Select(id => id.Trim().Replace(',', ';').Replace('\\', '/'))]) : null;
    }

    private static string[]? IfDistinct(string[] ids) => !ids.Contains("") && ids.Distinct().Count() == ids.Length ? ids : null;

    /// <summary>The model's ids. A converted file may instead give as ids the names by which the model knows its units.</summary>
    public static string? Known(Series series, DataSelection? remembered) => remembered?.UnitIds
        ?? (remembered?.UnitNames is { } names && Of(series)?.Intersect(NameList.Split(names)).Any() == true ? names : null);

    /// <summary>Where the units that a model took from a longer list now stand; null if ids cannot tell.</summary>
    public static string? Channels(Series all, DataSelection? remembered)
    {
        if (remembered is not { Channels: not null, UnitIds: { } known } || Of(all) is not { } ids)
        {
            return null;
        }

        var places = ids.Index().ToDictionary(id => id.Item, id => id.Index + 1);
        int[] found = [.. NameList.Split(known).Where(places.ContainsKey).Select(id => places[id])];
        return found.Length > 0 ? string.Join(',', RigChannels.Ranges(found)) : null;
    }

    /// <summary>Null unless each column has an id of its own.</summary>
    public static string[]? Of(Series series)
    {
        string[] ids = [.. series.Columns.Select(column => column.Id).OfType<string>().Distinct()];
        return ids.Length == series.Columns.Count && !series.ListsFiringUnitsOnly ? ids : null;
    }

    public static Series InModelOrder(Series series, string? remembered, List<string> notes)
    {
        var known = NameList.Split(remembered ?? "");
        if (known.Length == 0 || Of(series) is not { } ids || ids.SequenceEqual(known))
        {
            return series;
        }

        List<string> absent = [.. known.Except(ids)];
        List<string> unknown = [.. ids.Except(known)];
        if (absent.Count == known.Length)
        {
            notes.Add(Remark.Warning(NoneShared));
            return series;
        }

        notes.Add(absent.Count + unknown.Count == 0
            ? "The units stand in another order than the model's, and are matched by their ids."
            : Remark.Warning(Differences(absent, unknown, AreRowNumbers(ids) && AreRowNumbers(known))));
        var present = series.Columns.ToDictionary(column => column.Id!);
        return series with { Columns = [.. known.Select(id => present.GetValueOrDefault(id) ?? Silent(id))] };
    }

    private static SeriesColumn Silent(string id) => SeriesColumn.OfSpikes($"unit_{id}", []) with { Id = id };

    private static bool AreRowNumbers(string[] ids) =>
        ids.Index().All(id => id.Item == id.Index.ToString(CultureInfo.InvariantCulture));

    public static string Differences(List<string> absent, List<string> unknown, bool areRowNumbers = false) =>
        "The unit ids differ from the model's, and units are matched by id." +
        (absent.Count > 0 ? $" Absent, and counted as silent: {NameList.Shorten(absent)}." : "") +
        (unknown.Count > 0 ? $" New, and left out: {NameList.Shorten(unknown)}." : "") +
        (areRowNumbers ? " These ids only number the rows, so check that they are the same neurons." : "");

    [GeneratedRegex("^(unit|cluster|neuron|cell)(name|label)s?$")]
    private static partial Regex UnitListName();

    [GeneratedRegex("^(ch|chan|channel|elec|electrode)(name|label)s?$")]
    private static partial Regex ChannelListName();
}
