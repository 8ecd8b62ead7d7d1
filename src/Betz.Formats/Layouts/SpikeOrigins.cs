using System.Globalization;
using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>A vector that says which unit or electrode each spike came from, by number or by label.</summary>
/// <param name="Keys">A number for each spike that sorts as its origin does; NaN where it has none.</param>
/// <param name="Labels">The label at each key; null where the keys are the file's own numbers.</param>
internal sealed record SpikeOrigins(NumericArray Keys, string[]? Labels)
{
    /// <summary>Null unless it is a vector of numbers or texts.</summary>
    public static SpikeOrigins? In(Variable? variable) => variable switch
    {
        NumericVariable { LongAxes.Length: < 2 } numbers => new(numbers.Values.Value, null),
        TextVariable { Shape: [_] } text when UnitLabels.Of(text) is var (labels, places) => new(places, labels),
        _ => null,
    };

    public double this[int spike] => Keys[spike, 0];

    public IEnumerable<double> Distinct() => Keys.FirstColumn().Where(double.IsFinite).Distinct();

    /// <summary>A label as it is, or a number behind the word for what it numbers.</summary>
    public string Name(string word, double key) => Labels?[(int)key] ?? $"{word}_{key.ToString(CultureInfo.InvariantCulture)}";
}
