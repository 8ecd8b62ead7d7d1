using System.Text.RegularExpressions;
using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>The units of a table of spikes, where they have names such as <c>sig001a</c> and not numbers.</summary>
internal static partial class UnitLabels
{
    public static bool AreIn(Variable variable) =>
        variable is TextVariable { Shape: [> 1] } && Conventions.NamesUnitIds(variable);

    /// <summary>The labels in order, and each row's place among them; NaN for a row with none.</summary>
    public static (string[] Labels, NumericArray Places) Of(TextVariable column)
    {
        // A model keeps its units as a list with commas.
        var rows = column.Text.Value.Replace(',', ';').Split('\n', StringSplitOptions.TrimEntries);
        string[] labels = [.. rows.Where(label => label.Length > 0).Distinct()
            .OrderBy(label => Digits().Replace(label, number => number.Value.PadLeft(20, '0')), StringComparer.Ordinal)];
        var places = labels.Index().ToDictionary(label => label.Item, label => (double)label.Index);
        return (labels, new ComputedArray(
            (int)column.Count, 1, (row, _) => places.GetValueOrDefault(rows.ElementAtOrDefault(row) ?? "", double.NaN)));
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
