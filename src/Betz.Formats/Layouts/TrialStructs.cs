using System.Text.RegularExpressions;
using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>A struct array with an element for each trial. Its matrices are joined in time, whichever way that runs.</summary>
internal sealed partial class TrialStructs : ILayout
{
    /// <summary>Each field is tried as the one that shows the trials' lengths, against all the others.</summary>
    private const int MostLeaders = 64;

    public DataFile? Present(DataFile file)
    {
        var structs = file.Variables.OfType<CellVariable>().Where(field => field is { Type: "struct array field", Count: > 1 })
            .GroupBy(field => field.Name[..Math.Max(field.Name.LastIndexOf('.'), 0)])
            .Where(fields => !UnitsName().IsMatch(fields.Key));
        Dictionary<Variable, Variable> joined = [];
        int[] longest = [];
        foreach (var owner in structs)
        {
            List<CellVariable> fields =
                [.. owner.Where(field => !Conventions.NamesWaveforms(field.Name) && HoldsNumbers(field))];
            if (TimeIn(fields) is not var (lengths, axis))
            {
                continue;
            }

            // Vectors may be one to a unit, unless a matrix beside them shows that the elements are trials.
            var areTrials = fields.Exists(field => IsMatrix(field) && HasRole(field));
            var vary = lengths.Distinct().Count() > 1;
            foreach (var field in fields.Where(field => IsMatrix(field) || (areTrials && (vary || !NamesInputs(field)))))
            {
                Variable? whole = Join(field, lengths, axis) ?? Join(field, lengths, 1 - axis) ?? SharedWidth(field);
                joined[field] = whole ?? field;
            }

            if (areTrials)
            {
                file.Notes.Add($"The {lengths.Length} trials of '{owner.Key}' are joined in time, in the order of their index.");
            }

            longest = lengths.Sum() > longest.Sum() ? lengths : longest;
        }

        return joined.Count == 0 ? null : file.Presenting(one => joined.GetValueOrDefault(one, one), longest);
    }

    private static bool HoldsNumbers(CellVariable field)
    {
        try
        {
            return field.Cells.Value.All(entry => entry is NumericVariable { Shape.Length: 2 });
        }
        catch (InvalidInputException)
        {
            // Damage in a field matters only once that field is chosen, and is reported then.
            return false;
        }
    }

    private static bool IsMatrix(CellVariable field) => field.Cells.Value.Any(entry => entry is { Shape: [> 1, > 1] });

    private static bool NamesInputs(Variable field) => Conventions.InputRank(Conventions.Word(field)) > 0;

    private static bool HasRole(Variable field) => NamesInputs(field) || Conventions.TargetRank(Conventions.Word(field)) > 0;

    /// <summary>Time is the axis that inputs and targets share; else that varies, that most share, or the longer.</summary>
    private static (int[] Lengths, int Axis)? TimeIn(List<CellVariable> fields)
    {
        var readings =
            from field in fields.Where(IsMatrix).OrderByDescending(HasRole).Take(MostLeaders)
            from axis in Enumerable.Range(0, 2)
            let lengths = field.Cells.Value.Select(entry => entry.Count == 0 ? 0 : entry.Shape[axis]).ToArray()
            where Width(field, lengths, axis) is not null && lengths.Sum(length => (long)length) <= Limits.SelectedValues
            let sharing = fields.FindAll(other => (Width(other, lengths, 0) ?? Width(other, lengths, 1)) is not null)
            let varies = lengths.Where(length => length > 0).Distinct().Count() > 1
            orderby sharing.Exists(NamesInputs) descending,
                sharing.Count(HasRole) descending, varies descending, sharing.Count descending, lengths.Sum() descending
            select ((int[], int)?)(lengths, axis);
        return readings.FirstOrDefault();
    }

    /// <summary>The one width that a field has, if it has the trials' lengths along that axis.</summary>
    private static int? Width(CellVariable field, int[] lengths, int axis)
    {
        var entries = field.Cells.Value;
        var fits = entries.Select(entry => entry.Count == 0 ? 0 : entry.Shape[axis]).SequenceEqual(lengths);
        var widths = entries.Where(entry => fits && entry.Count > 0).Select(entry => entry.Shape[1 - axis]).Distinct();
        return widths.ToList() is [var width] ? width : null;
    }

    private static NumericVariable? Join(CellVariable field, int[] lengths, int axis)
    {
        if (Width(field, lengths, axis) is not { } width || Conventions.NamesSpikeTimes(field.Name))
        {
            return null;
        }

        List<NumericVariable> trials = [.. field.Cells.Value.Cast<NumericVariable>().Where(trial => trial.Count > 0)];
        return new NumericVariable(field.Name, "trials, joined", [lengths.Sum(), width], new(Read));

        NumericArray Read()
        {
            NumericArray[] arrays = [.. trials.Select(trial => trial.Values.Value)];
            var starts = new int[trials.Count];
            for (var trial = 1; trial < starts.Length; trial++)
            {
                starts[trial] = starts[trial - 1] + trials[trial - 1].Shape[axis];
            }

            return new ComputedArray(lengths.Sum(), width, (row, column) =>
            {
                var trial = Array.BinarySearch(starts, row) is var found && found < 0 ? ~found - 1 : found;
                var (array, sample) = (arrays[trial], row - starts[trial]);

                // A vector is one column, whichever way it was stored.
                return array.Columns == 1 ? array[sample + column, 0] : axis == 0 ? array[sample, column] : array[column, sample];
            });
        }
    }

    /// <summary>The bin width that every trial repeats.</summary>
    private static NumericVariable? SharedWidth(CellVariable field)
    {
        var entries = field.Cells.Value.Cast<NumericVariable>().ToList();
        var first = entries[0] with { Name = field.Name };
        return Conventions.IsBinWidth(first) && entries.TrueForAll(entry => entry.Count == 1)
            && entries.DistinctBy(entry => entry.Values.Value[0, 0]).Count() == 1 ? first : null;
    }

    [GeneratedRegex("(unit|neuron|cell|cluster|chan|channel|electrode|tetrode)s?$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitsName();
}
