using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Betz.Cli.Tests.Drivers;

/// <summary>
/// The files in Recorded hold what released code gave on simulated data, so they are never written again.
/// BETZ_ADD_OUTPUTS=1 adds those that are missing.
/// </summary>
internal static partial class RecordedOutput
{
    /// <summary>Floats round differently at other vector widths. Integer models have no such excuse.</summary>
    private const double FloatTolerance = 1e-3;

    public static string PathOf(string file) =>
        Path.Combine(Paths.Repository, "tests", "Betz.Cli.Tests", "Drivers", "Recorded", file);

    public static void AssertText(string name, string text, bool exact) =>
        AssertLines(Expected(name, Lines(text)), Lines(text), exact);

    /// <summary>Holds a result to the keys that it had then, timings aside. It may have gained others.</summary>
    public static void AssertJson(string name, JsonNode result, bool exact)
    {
        var leaves = Leaves(result).Where(leaf => !Timing().IsMatch(leaf)).ToArray();
        var expected = Expected(name, leaves);
        var keys = expected.Select(Key).ToHashSet();
        AssertLines(expected, [.. leaves.Where(leaf => keys.Contains(Key(leaf)))], exact);

        static string Key(string leaf) => leaf.Split(' ')[0];
    }

    public static string[] Lines(string text) => text.ReplaceLineEndings("\n").TrimEnd().Split('\n');

    private static string[] Expected(string name, string[] actual)
    {
        var path = PathOf($"{name}.txt");
        if (!File.Exists(path) && Environment.GetEnvironmentVariable("BETZ_ADD_OUTPUTS") == "1")
        {
            File.WriteAllLines(path, actual);
        }

        var expected = File.ReadAllLines(path);
        Assert.True(expected.Distinct().Count() > 5, "Outputs that never change would show nothing.");
        return expected;
    }

    private static void AssertLines(string[] expected, string[] actual, bool exact)
    {
        foreach (var (index, (then, now)) in expected.Zip(actual).Index())
        {
            Assert.True(then == now || (!exact && IsClose(then, now)), $"Line {index + 1} was\n{then}\nand is\n{now}");
        }

        Assert.Equal(expected.Length, actual.Length);
    }

    private static bool IsClose(string then, string now) =>
        Number().Replace(then, "#") == Number().Replace(now, "#")
        && Numbers(then).Zip(Numbers(now)).All(pair =>
            Math.Abs(pair.First - pair.Second) <= FloatTolerance * Math.Max(1, Math.Abs(pair.First)));

    private static IEnumerable<double> Numbers(string line) =>
        Number().Matches(line).Select(number => double.Parse(number.Value, CultureInfo.InvariantCulture));

    private static IEnumerable<string> Leaves(JsonNode? node, string path = "") => node switch
    {
        JsonObject keys => keys.SelectMany(pair => Leaves(pair.Value, $"{path}/{pair.Key}")),
        JsonArray items => items.SelectMany((item, at) => Leaves(item, $"{path}/{at}")),
        _ => [$"{path} {node?.ToString() ?? "null"}"],
    };

    [GeneratedRegex(@"-?\d+(\.\d+)?([eE][-+]?\d+)?")]
    private static partial Regex Number();

    [GeneratedRegex(@"^\S*/(seconds|train_seconds|\w+_us|\w+_per_second|file|output|model|\w*settings)[ /]")]
    private static partial Regex Timing();
}
