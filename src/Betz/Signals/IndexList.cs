using System.Globalization;

namespace Betz.Signals;

/// <summary>Channels or columns as users list them, counted from 1: <c>1-48,50</c>.</summary>
internal static class IndexList
{
    private const int MostEntries = 1_000_000;

    /// <summary>The positions counted from 0, among the <paramref name="width"/> columns of <paramref name="owner"/>.</summary>
    public static int[] Parse(string list, int width, string option, string owner)
    {
        var indices = new List<int>();
        var seen = new HashSet<int>();
        foreach (var item in list.Split(','))
        {
            var ends = Array.ConvertAll(item.Split('-'), NumberOrZero);
            if (ends.Length > 2 || ends[0] < 1 || ends[^1] < ends[0])
            {
                throw new InvalidInputException(
                    $"{option} is '{list}'. Give numbers and rising ranges that count from 1, such as 1-48,50.");
            }

            if (ends[^1] > width)
            {
                throw new InvalidInputException(
                    $"{option} asks for {ends[^1]}, but {owner} has {width}. Choose within 1-{width}.");
            }

            foreach (var number in Enumerable.Range(ends[0], ends[^1] - ends[0] + 1))
            {
                indices.Add(seen.Add(number)
                    ? number - 1
                    : throw new InvalidInputException($"{option} lists {number} twice. List each once."));
            }
        }

        return [.. indices];
    }

    /// <summary>How many entries a list has, whatever it is applied to.</summary>
    public static int Count(string list, string option) => Parse(list, MostEntries, option, "the widest recording").Length;

    private static int NumberOrZero(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : 0;
}
