using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Betz.Formats.Variables;
using Betz.Signals;

namespace Betz.Formats.Choosing;

/// <summary>Variables as users list them: names with commas between, <c>*</c> for any text, positions in a table.</summary>
internal static partial class NameList
{
    private const int MostShown = 12;

    public static string[] Split(string list) =>
        [.. Separator().Split(list).Select(name => name.Trim().Replace(@"\,", ",")).Where(name => name.Length > 0)];

    public static string Join(IEnumerable<Variable> variables) =>
        string.Join(',', variables.Select(variable => variable.Name.Replace(",", @"\,")));

    public static IReadOnlyList<Variable> Resolve(DataFile file, string list, string option)
    {
        if (file.Find(list) is { } whole)
        {
            return [whole];
        }

        var found = Split(list).DefaultIfEmpty(list).SelectMany(name => Matches(file, name, option) is [_, ..] matches
            ? matches
            : throw new InvalidInputException(
                $"'{file.Path}' has no {(file.IsTable ? "column" : "variable")} '{name}'. " +
                $"Give {option} one of: {Describe(file, file.Variables)}."));
        return [.. found.DistinctBy(variable => variable.Name)];
    }

    public static List<Variable> Matches(DataFile file, string name, string option)
    {
        if (file.Find(name) is { } variable)
        {
            return [variable];
        }

        if (file.IsTable && Positions().IsMatch(name))
        {
            return [.. IndexList.Parse(name, file.Variables.Count, option, $"'{file.Path}'").Select(at => file.Variables[at])];
        }

        return name.Contains('*')
            ? [.. file.Variables.Where(candidate => FileSystemName.MatchesSimpleExpression(name, candidate.Name))]
            : [];
    }

    /// <summary>Names for a message, with their shapes where those differ, and the middle of a long list left out.</summary>
    public static string Describe(DataFile file, IReadOnlyList<Variable> variables) =>
        Shorten([.. variables.Select(one => file.IsTable ? one.Name : $"{one.Name} ({one.ShapeText})")]);

    public static string Shorten(IReadOnlyList<string> names) =>
        names.Count == 0 ? "(none)"
        : names.Count <= MostShown + 2 ? string.Join(", ", names)
        : $"{string.Join(", ", names.Take(MostShown))}, ..., {names[^1]} ({names.Count} in all)";

    [GeneratedRegex(@"(?<!\\),")]
    private static partial Regex Separator();

    [GeneratedRegex("^[0-9]+(-[0-9]+)?$")]
    private static partial Regex Positions();
}
