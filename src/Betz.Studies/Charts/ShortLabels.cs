namespace Betz.Studies.Charts;

internal static class ShortLabels
{
    /// <summary>Names that are too long lose the words that all begin or end with: <c>rat_0718.npz</c> becomes 0718.</summary>
    public static IReadOnlyList<string> Of(IReadOnlyList<string> names, int longest)
    {
        if (names.Distinct().Count() < 2 || names.All(name => name.Length <= longest))
        {
            return names;
        }

        var first = names[0];
        var breaks = Enumerable.Range(0, first.Length).Where(at => first[at] is '_' or '-' or '.' or '/' or ' ').ToList();
        var head = breaks.Select(at => at + 1).LastOrDefault(length =>
            names.All(name => name.Length > length && name.StartsWith(first[..length], StringComparison.Ordinal)));
        var tail = breaks.Select(at => first.Length - at).FirstOrDefault(length =>
            names.All(name => name.Length > head + length && name.EndsWith(first[^length..], StringComparison.Ordinal)));
        return [.. names.Select(name => name[head..^tail])];
    }
}
