using Betz.Formats.Layouts;

namespace Betz.Formats.Choosing;

/// <summary>Says which of a file's own channels a model takes, so that they can be picked from a rig's bins.</summary>
internal static class RigChannels
{
    /// <summary>Some input is a sum or a part of the file's channels.</summary>
    private const string None = "none";

    /// <summary>A list such as <c>49-90,1-40</c>; null if the inputs are just the <paramref name="listed"/> channels.</summary>
    public static string? Of(Series inputs, Series listed)
    {
        var numbers = inputs.Columns.Select(column => column.Number).ToList();
        if (numbers.SequenceEqual(listed.Columns.Select(column => column.Number)))
        {
            return null;
        }

        return numbers.Contains(null) ? None : string.Join(',', Ranges([.. numbers.OfType<int>()]));
    }

    public static IEnumerable<string> Ranges(int[] numbers)
    {
        var start = 0;
        for (var end = 1; end <= numbers.Length; end++)
        {
            if (end == numbers.Length || numbers[end] != numbers[end - 1] + 1)
            {
                yield return end - start == 1 ? $"{numbers[start]}" : $"{numbers[start]}-{numbers[end - 1]}";
                start = end;
            }
        }
    }
}
