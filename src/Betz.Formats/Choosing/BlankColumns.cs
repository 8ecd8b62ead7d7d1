using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Choosing;

/// <summary>A guess passes over a table's columns that hold no value. This tells of those that it would have taken.</summary>
internal static class BlankColumns
{
    public static List<Variable> In(DataFile file) =>
    [
        // A separator at the end of each line makes a last column with no name.
        .. file.Variables.Where(column => column is UnsupportedVariable { Type: "empty" }
            && !(Conventions.IsPositional(column.Name) && ReferenceEquals(column, file.Variables[^1]))),
    ];

    public static void Warn(DataFile file, IReadOnlyList<Variable> guess, string role, List<string> notes)
    {
        var families = guess.Select(Family).ToHashSet();
        var blank = In(file).FindAll(column => families.Contains(Family(column)));
        if (blank.Count > 0)
        {
            notes.Add(Remark.Warning(
                $"Left out of the {role.ToLowerInvariant()} for being empty or all NaN: {NameList.Describe(file, blank)}. " +
                $"That leaves {guess.Count}. Fill in the values, or name the others with `{role}`."));
        }
    }

    /// <summary>What <c>sig001a</c> and <c>sig002b</c> share, or <c>vx</c> and <c>vy</c>.</summary>
    private static string Family(Variable column)
    {
        var stem = Conventions.Stem(column);
        return stem is "x" or "y" or "z" ? "x" : string.Concat(stem.TakeWhile(char.IsLetter));
    }
}
