using System.Globalization;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats.Choosing;

/// <summary>Turns labels, as numbers or text, for each sample or each trial, into one target for each class.</summary>
internal sealed class ClassTargets(IReadOnlyList<string>? known, List<string> notes)
{
    /// <summary>How finely the labels of a table of trials are laid out in time.</summary>
    private const double TickSeconds = 0.005;

    private string[]? texts;

    /// <summary>Makes a lone variable of labels one of numbers, with one for each sample.</summary>
    public IReadOnlyList<Variable> AsNumbers(IReadOnlyList<Variable> variables, ChosenData chosen)
    {
        if (variables is not [var only])
        {
            return variables;
        }

        var numbers = only;
        if (TextsOf(only) is { } labels)
        {
            texts = [.. labels.Where(label => label.Length > 0).Distinct()];
            var places = texts.Index().ToDictionary(text => text.Item, text => (double)text.Index);
            numbers = Vector(only, labels.Length, row => places.GetValueOrDefault(labels[row], double.NaN));
        }

        return numbers is NumericVariable { LongAxes: [var count] } each && count != chosen.Inputs.Length
            ? [BySample(each, chosen)]
            : [numbers];
    }

    /// <summary>Several columns are taken to be one for each class already.</summary>
    public Series OneForEachClass(Series labels, DataFile source)
    {
        var column = labels.Columns is [var only] ? only : Joined(labels, source);
        var names = new Dictionary<double, string?>();
        string?[] bySample = [.. Enumerable.Range(0, labels.Length).Select(column.At).Select(Name)];
        var classes = known ?? (labels.Columns.Count > 1 ? texts! : ClassLabels.In(bySample));
        var places = classes.Index().ToDictionary(name => name.Item, name => name.Index);
        if (names.Values.OfType<string>().Where(name => !places.ContainsKey(name)).ToList() is [_, ..] strangers)
        {
            notes.Add(Remark.Warning(
                $"The classes are {NameList.Shorten(classes)}. Bins labelled {NameList.Shorten(strangers)} are in none " +
                "of them, and are neither learned from nor scored."));
        }

        var placeOf = Array.ConvertAll(bySample, name => name is null ? -1 : places.GetValueOrDefault(name, -1));
        return new Series(labels.Length, [.. classes.Select((name, place) => new SeriesColumn(
            name, sample => placeOf[sample] < 0 ? double.NaN : placeOf[sample] == place ? 1 : 0))]);

        string? Name(double value) => names.TryGetValue(value, out var name) ? name : names[value] =
            !double.IsFinite(value) ? null : texts?[(int)value] ?? Text(value);
    }

    // As a float, so that a label is the same whichever width a file stored it in.
    private static string Text(double value) =>
        double.IsInteger(value) ? (value + 0).ToString("0", CultureInfo.InvariantCulture)
        : ((float)value).ToString(CultureInfo.InvariantCulture);

    private static string[]? TextsOf(Variable variable) => variable switch
    {
        { Labels: { } labels } => labels(),
        TextVariable text => text.Text.Value.Split('\n', StringSplitOptions.TrimEntries),
        CellVariable cells when cells.Cells.Value.All(cell => cell is TextVariable or NumericVariable { Count: < 2 }) =>
            [.. cells.Cells.Value.Select(TextOf)],
        _ => null,
    };

    private static string TextOf(Variable cell) => cell switch
    {
        TextVariable text => text.Text.Value.Replace('\n', ' ').Trim(),
        NumericVariable { Count: 1 } number when double.IsFinite(number.Values.Value[0, 0]) => Text(number.Values.Value[0, 0]),
        _ => "",
    };

    private static NumericVariable Vector(Variable like, int length, Func<int, double> at) =>
        new(like.Name, "labels", [length], new(() => new ComputedArray(length, 1, (row, _) => at(row))));

    private NumericVariable BySample(NumericVariable labels, ChosenData chosen)
    {
        var (file, values, samples) = (chosen.File, labels.Values.Value, chosen.Inputs.Length);
        var marks = samples > 0 ? SampleMarks.Trials(chosen, samples) : null;
        var runs = marks is null ? [] : TrialRanges.OfMarks(samples, sample => marks[sample]);
        var isStruct = file.TrialLengths.Count == values.Rows && marks is not null && chosen.Selection.Trials is null;
        if (isStruct || runs.Length == values.Rows)
        {
            // A struct's marks are the places of its trials, of which some may be empty.
            var bySample = new double[samples];
            Array.Fill(bySample, double.NaN);
            foreach (var (run, range) in runs.Index())
            {
                var row = runs.Length == values.Rows ? run : (int)marks![range.Start];
                bySample.AsSpan(range.Start, range.Length).Fill(values[row, 0]);
            }

            notes.Add($"'{labels.Name}' has a label for each trial, and is taken in the order of its rows.");
            return Vector(labels, samples, sample => bySample[sample]);
        }

        var trials = TrialTimes.AllIn(file);
        var timed = trials.FindAll(trial => trial.Stop > trial.Start);
        if (labels.Clock is not null || trials.Count != values.Rows || timed.Count == 0)
        {
            return labels;
        }

        var first = timed.Min(trial => trial.Start);
        var ticks = Math.Ceiling((timed.Max(trial => trial.Stop) - first) / TickSeconds) + 1;
        double[] times = ticks <= Limits.BinsOfSpikes
            ? [.. Enumerable.Range(0, (int)ticks).Select(tick => first + (tick * TickSeconds))]
            : throw new InvalidInputException($"The trials of '{file.Path}' span too long a time. Save their times in seconds.");
        var rows = TrialTimes.RowsAt(times, trials);
        return Vector(labels, times.Length, tick => double.IsNaN(rows[tick]) ? double.NaN : values[(int)rows[tick], 0]) with
        {
            Clock = Vector(labels, times.Length, tick => times[tick]) with { Name = "trials", IsInSeconds = true },
        };
    }

    /// <summary>Columns are matched to a model's classes by name, or by position if they share none.</summary>
    private SeriesColumn Joined(Series labels, DataFile source)
    {
        texts = ConvertedLayout.NamesOf(labels, source, "targets", ConvertedLayout.TargetNames);
        texts = known?.Count == texts.Length && !known.Intersect(texts).Any() ? [.. known] : texts;
        return new SeriesColumn("class", sample =>
        {
            double[] values = [.. labels.Columns.Select(column => column.At(sample))];
            return values.Contains(double.NaN) ? double.NaN
                : values.All(value => value is 0 or 1) && values.Sum() == 1 ? Array.IndexOf(values, 1.0)
                : throw new InvalidInputException(
                    "`Classes` takes one column of labels, or one of 0 and 1 for each class, but the targets are " +
                    $"{NameList.Shorten(labels.Names)}. Choose the labels with `Targets` or `TargetColumns`.");
        });
    }
}
