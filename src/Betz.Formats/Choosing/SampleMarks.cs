using System.Text.RegularExpressions;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;

namespace Betz.Formats.Choosing;

/// <summary>The vectors that say which trial each sample is in, and which samples count. They are named or evident.</summary>
internal static partial class SampleMarks
{
    private const string None = "none";

    /// <summary>Keeps the marks that are named from being guessed to be inputs or targets.</summary>
    public static DataFile SetAside(DataFile file, DataSelection given)
    {
        Variable?[] named = [Named(file, given.Trials, "`Trials`"), Named(file, given.Mask, "`Mask`")];
        return named.All(mark => mark is null) ? file
            : file.Presenting(variable => named.Contains(variable) ? variable with { IsDetail = true } : variable);
    }

    /// <summary>A model's marks apply to any file that has them.</summary>
    public static DataSelection Recalled(DataFile file, DataSelection given, DataSelection? remembered)
    {
        return given with
        {
            Trials = given.Trials ?? Present(remembered?.Trials),
            Mask = given.Mask ?? Present(remembered?.Mask),
        };

        string? Present(string? name) => name is None || (name is not null && file.Find(name) is not null) ? name : null;
    }

    /// <summary>Each sample's trial, by some number; null if the file does not say.</summary>
    public static double[]? Trials(ChosenData data, int samples)
    {
        if (Named(data.File, data.Selection.Trials, "`Trials`") is { } named)
        {
            return Values(named, samples, "`Trials`", Places);
        }

        if (data.Selection.Trials is None)
        {
            return null;
        }

        if (data.File.TrialLengths.Sum() == samples)
        {
            return [.. data.File.TrialLengths.SelectMany((length, trial) => Enumerable.Repeat((double)trial, length))];
        }

        if (ConvertedLayout.Marks(data.File, ConvertedLayout.Trial, samples) is { } converted)
        {
            return Array.ConvertAll(converted, trial => trial > 0 ? trial : double.NaN);
        }

        // A number that changes at nearly every sample counts rows, not trials.
        var marks = Evident(data.File, TrialName(), samples) is { } evident
            ? Values(evident, samples, "`Trials`", Places)
            : null;
        return marks?.Zip(marks.Skip(1)).Count(pair => !pair.First.Equals(pair.Second)) < samples / 2 ? marks : null;
    }

    /// <summary>Makes the targets missing wherever the mask is 0 or missing. The inputs there are still run.</summary>
    public static Series Masked(Series targets, DataFile file, string? name, List<string> notes)
    {
        var mask = Named(file, name, "`Mask`") ?? (name is None ? null : Evident(file, MaskName(), targets.Length));
        if (mask is null)
        {
            return targets;
        }

        var counts = Array.ConvertAll(Values(mask, targets.Length, "`Mask`", Truths), value => value is not (0 or double.NaN));
        notes.Add($"Only the {counts.Count(true)} of {counts.Length} samples that '{mask.Name}' marks are learned from and " +
            "scored; `Mask: none` takes all.");
        return targets.Map((column, _) => column with { At = sample => counts[sample] ? column.At(sample) : double.NaN });
    }

    private static Variable? Named(DataFile file, string? name, string option) => name is null or None ? null
        : NameList.Resolve(file, name, option) is [var only] ? only
        : throw new InvalidInputException($"{option} is '{name}', which names several variables. Name one.");

    private static Variable? Evident(DataFile file, Regex name, int samples) => file.Variables.FirstOrDefault(variable =>
        variable is NumericVariable { LongAxes.Length: < 2 } or { Labels: not null } && variable.Count == samples
        && name.IsMatch(Conventions.Word(variable)));

    private static double[] Values(Variable marks, int samples, string option, Func<string[], double[]> ofTexts)
    {
        if (marks.LongAxes.Length > 1 || marks.Count != samples)
        {
            throw new InvalidInputException(
                $"{option} needs one value for each sample, not for each trial. There are {samples} samples, " +
                $"but '{marks.Name}' is {marks.ShapeText}.");
        }

        if ((marks.Labels?.Invoke() ?? (marks as TextVariable)?.Text.Value.Split('\n')) is { } texts)
        {
            return ofTexts(texts);
        }

        return marks is NumericVariable numbers ? [.. numbers.Values.Value.FirstColumn()] : throw new InvalidInputException(
            $"{option} is '{marks.Name}', which is of type {marks.Type}. Save it as numbers.");
    }

    private static double[] Places(string[] texts)
    {
        var places = texts.Distinct().Index().ToDictionary(text => text.Item, text => (double)text.Index);
        return Array.ConvertAll(texts, text => text.Length == 0 ? double.NaN : places[text]);
    }

    private static double[] Truths(string[] texts) => Array.ConvertAll(texts, text => text.ToLowerInvariant() switch
    {
        "true" or "t" or "yes" or "y" or "1" => 1.0,
        "false" or "f" or "no" or "n" or "0" or "" => 0,
        _ => throw new InvalidInputException($"The mask holds '{text}'. Give it 1 and 0, or true and false."),
    });

    [GeneratedRegex("^trial(id|idx|index|no|num|number)?$")]
    private static partial Regex TrialName();

    [GeneratedRegex("^evalmask$")]
    private static partial Regex MaskName();
}
