namespace Betz.Formats.Containers.Csv;

/// <summary>A header of several rows, as pandas writes for columns with levels, and so DeepLabCut and nlb_tools do.</summary>
internal static class StackedHeader
{
    private const int MostLevels = 8;

    /// <summary>The columns' names and the rows that they take up; null if the top of the table is no such header.</summary>
    public static (string[] Names, int Rows)? Of(List<string[]> rows, Func<string, bool> isUnit)
    {
        var top = rows[0];
        if (top.Length < 2 || !(top[0] == "scorer" || HasGroups(top)) || IsValue(top[0]))
        {
            return null;
        }

        var body = rows[(rows.Count / 2)..].MaxBy(row => row.Count(cell => CsvNumbers.IsNumber(cell)))!;
        var levels = rows.Take(MostLevels).TakeWhile((row, at) => row.Length == body.Length
            && (at == 0 || (at == 1 && NumbersWithinGroups(row, top)) || IsLevel(row, top, body, isUnit))).ToList();
        var index = rows.ElementAtOrDefault(levels.Count) is { } next && NamesIndex(next) && !isUnit(next[0]) ? next : null;
        var height = levels.Count + (index is null ? 0 : 1);
        if (levels.Count < 2 || height == rows.Count)
        {
            return null;
        }

        // A last row that tells the columns apart by itself is an ordinary header under a title.
        var last = levels[^1][1..];
        var suffices = top[0] != "scorer" && last.Distinct().Count() == last.Length && last.All(cell => CsvNumbers.IsText(cell));
        if (suffices && index is null)
        {
            return null;
        }

        var naming = suffices ? levels[^1..] : top[0] == "scorer" ? levels[1..] : levels;
        var isCounted = rows[height][0] == "0" && rows.ElementAtOrDefault(height + 1)?[0] == "1";
        var hasIndex = top[0] is "scorer" or "" || (isCounted && top[0] != top[1] && levels.TrueForAll(level => level[0] != ""));
        return ([.. Enumerable.Range(0, top.Length).Select(Name)], height);

        string Name(int column) =>
            index?.ElementAtOrDefault(column) is { Length: > 0 } own ? own
            : column == 0 && hasIndex ? "index"
            : string.Join('_', naming.Select(level => level[column]).Where(IsName)) is { Length: > 0 } joined ? joined
            : $"column_{column + 1}";
    }

    private static bool HasGroups(string[] row) =>
        row.Zip(row.Skip(1)).Any(pair => pair.First == pair.Second && CsvNumbers.IsText(pair.First));

    private static bool IsLevel(string[] row, string[] top, string[] body, Func<string, bool> isUnit)
    {
        if (IsValue(row[0]) || NamesIndex(row) || row.Count(isUnit) * 2 > row.Length)
        {
            return false;
        }

        var hasWords = Enumerable.Range(1, row.Length - 1).Any(at => CsvNumbers.IsText(row[at]) && CsvNumbers.IsNumber(body[at]));

        // Channels may be numbers, and then only the first cell tells the row from data.
        return hasWords || (IsValue(body[0]) && top[0] != top[1] && row.Skip(1).All(cell => cell.All(char.IsAsciiDigit)));
    }

    /// <summary>Whether a row counts 0, 1, ... anew under each of several names.</summary>
    private static bool NumbersWithinGroups(string[] row, string[] top)
    {
        var groups = top.Zip(row).GroupBy(column => column.First, column => column.Second).ToList();
        return groups.Count > 1 && groups.TrueForAll(group =>
            group.Count() > 1 && group.Index().All(cell => cell.Item == $"{cell.Index}"));
    }

    /// <summary>Whether it is the row that has only the names of the index.</summary>
    private static bool NamesIndex(string[] row) => row is [not "", .., ""] && !IsValue(row[0])
        && row.SkipWhile(cell => CsvNumbers.IsText(cell)).All(cell => cell.Length == 0);

    // pandas fills an empty level so when it reads a table and writes it again.
    private static bool IsName(string cell) => cell.Length > 0 && !cell.StartsWith("Unnamed: ", StringComparison.Ordinal);

    private static bool IsValue(string cell) => CsvNumbers.IsNumber(cell) || CsvNumbers.Ticks(cell) is not null;
}
