using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Settings;
using Betz.Signals;

namespace Betz.Formats.Choosing;

/// <summary>What the selection that a model remembers comes to in another file. With no model, it recalls nothing.</summary>
internal sealed class Recollection(DataFile file, DataSelection? remembered, List<string> notes)
{
    public DataSelection? Selection => remembered;

    /// <summary>A pattern states no order, so variables that are just those that a model knows take the model's.</summary>
    public static IReadOnlyList<Variable> InOrder(IReadOnlyList<Variable> matched, string pattern, string? known)
    {
        var names = NameList.Split(known ?? "");
        return pattern.Contains('*') && matched.Select(variable => variable.Name).ToHashSet().SetEquals(names)
            ? [.. matched.OrderBy(variable => Array.IndexOf(names, variable.Name))]
            : matched;
    }

    public List<Variable> Inputs() => Find(remembered?.Inputs, "Inputs");

    public List<Variable> Targets() => Find(remembered?.Targets, "Targets");

    /// <summary>Whichever targets the file has. A table with no header that is as wide as the inputs has none.</summary>
    public IEnumerable<Variable> TargetsPresent() => NameList.Split(remembered?.Targets ?? "")
        .Where(name => !Conventions.IsPositional(name) || file.Variables.Count != remembered?.InputWidth)
        .Select(file.Find).OfType<Variable>();

    public string? Channels(string inputs, int width) =>
        Subset("Channels", remembered?.Channels, remembered?.InputWidth, width, remembered?.Inputs == inputs);

    public string? TargetColumns(string targets, int width) =>
        Subset("TargetColumns", remembered?.TargetColumns, remembered?.TargetWidth, width, remembered?.Targets == targets);

    /// <summary>Whether the model's inputs had this many channels, before or after its subset was taken.</summary>
    public bool FitsInputWidth(int width) =>
        width == remembered?.InputWidth || (remembered?.Channels is { } list && width == IndexList.Count(list, "`Channels`"));

    /// <summary>A file that <c>convert</c> wrote at the model's width has been through its windows already.</summary>
    public DataSelection? Recipe(string inputs)
    {
        if (remembered is not { Bin: { } bin } || (remembered.Protocol is null && remembered.Window is null)
            || remembered.Inputs == inputs || ConvertedLayout.FirstValue(file, ConvertedLayout.Width) is not { } width
            || Math.Abs((width / bin.TotalSeconds) - 1) > Conventions.StepTolerance)
        {
            return remembered;
        }

        notes.Add("This file already has the model's bins, so the model's protocol and window are not applied again.");
        return remembered with { Protocol = null, Window = null };
    }

    /// <summary>Tells of a guess, unless the variable is named for its role and no model knew it by another name.</summary>
    public IReadOnlyList<Variable> Announce(string role, string? known, IReadOnlyList<Variable> guess)
    {
        if (guess is [var first, ..] && (known is not null || !role.Equals(first.Name, StringComparison.OrdinalIgnoreCase)))
        {
            var warning = known is null ? ""
                : $" The model knows them as '{NameList.Split(known).FirstOrDefault()}'; order and units must be the same.";
            notes.Add($"{role}: {NameList.Describe(file, guess)}.{warning}");
        }

        return guess;
    }

    /// <summary>Inputs that share only some names with the model's, or stand elsewhere, may have shifted.</summary>
    public void WarnOfOtherNames(IReadOnlyList<Variable> inputs)
    {
        var known = NameList.Split(remembered?.Inputs ?? "");
        var names = inputs.Select(variable => variable.Name).ToList();
        var moved = names.Zip(known).Where(pair => pair.First != pair.Second).ToList();
        if (names.Count == known.Length && moved.Count > 0 && names.Intersect(known).Any(name => !Conventions.IsPositional(name)))
        {
            notes.Add(Remark.Warning(
                "The inputs' names differ from the model's, and they are taken in the order given: " +
                $"{NameList.Shorten([.. moved.Select(pair => $"{pair.First} for {pair.Second}")])}."));
        }
    }

    /// <summary>The remembered variables, or none if this file names things differently. Only some of them is an error.</summary>
    private List<Variable> Find(string? list, string option)
    {
        var role = option.ToLowerInvariant();
        var names = NameList.Split(list ?? "");
        List<Variable> found = [.. names.Select(file.Find).OfType<Variable>()];
        if (file.IsTable && names.Length > 0 && names.All(Conventions.IsPositional))
        {
            // With no header, a table that is exactly as wide as the inputs is the inputs, wherever they stood before.
            if (role == "inputs" && file.Variables.Count == names.Length && found.Count < names.Length)
            {
                return [];
            }

            if (found.Count > 0)
            {
                notes.Add($"The model's {role} are taken by position: {NameList.Describe(file, found)}.");
            }
        }

        List<string> absent = [.. names.Where(name => file.Find(name) is null).Select(name => $"'{name}'")];
        return found.Count == 0 || found.Count == names.Length ? found : throw new InvalidInputException(
            $"The model's {role} include {NameList.Shorten(absent)}, which '{file.Path}' lacks. " +
            $"Name this file's {role} with `{option}`.");
    }

    /// <summary>A remembered subset is dropped for a file that has already been cut down to it.</summary>
    private string? Subset(string option, string? list, int? trainedWidth, int width, bool sameSource)
    {
        if (list is null)
        {
            return null;
        }

        var count = IndexList.Count(list, $"`{option}`");
        if (width == count && width != trainedWidth)
        {
            return null;
        }

        if (width != trainedWidth && !(sameSource && width > count))
        {
            throw new InvalidInputException(
                $"The model was trained with `{option}: {list}` out of {trainedWidth}, but '{file.Path}' has {width}. " +
                $"Use a file with the same layout, or give `{option}` to choose {count}.");
        }

        notes.Add($"Using the model's `{option}: {list}`.");
        return list;
    }
}
