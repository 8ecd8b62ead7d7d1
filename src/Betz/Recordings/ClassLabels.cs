using System.Globalization;
using System.Numerics.Tensors;

namespace Betz.Recordings;

/// <summary>Classes as targets. Like a click, each class is a target that is 1 while it holds and 0 otherwise.</summary>
internal static class ClassLabels
{
    public const int MostClasses = 200;

    /// <summary>A target with more values than this is taken for a count or a measurement, even if they are all whole.</summary>
    private const int MostSuspectValues = 16;

    /// <summary>The distinct labels: by value if all are numbers, and else by their text.</summary>
    public static string[] In(IEnumerable<string?> labels)
    {
        string[] names = [.. labels.OfType<string>().Where(label => label.Length > 0).Distinct().Take(MostClasses + 1)];
        if (names.Length is < 2 or > MostClasses)
        {
            throw new InvalidInputException(names.Length < 2
                ? $"`Classes` needs two classes or more, but the labels hold {names.Length}. Choose others with `Targets`."
                : $"The targets take over {MostClasses} values, which is too many for `Classes`. Leave that out to decode them " +
                    "as numbers, or name the labels with `Targets`.");
        }

        return names.All(name => Number(name) is not null)
            ? [.. names.OrderBy(Number)]
            : [.. names.Order(StringComparer.Ordinal)];
    }

    /// <summary>Advice for a recording whose one target takes a few whole values, and is to be decoded as a number.</summary>
    public static string? Suspicion(Recording recording)
    {
        if (recording is not { Outputs: 1, HasClasses: false })
        {
            return null;
        }

        var values = Enumerable.Range(0, recording.Bins).Select(bin => recording.Target(bin)[0]).Where(float.IsFinite).ToList();

        // A bin that joins several samples may average two labels.
        var whole = values.FindAll(float.IsInteger);
        var distinct = whole.Distinct().Count();
        return distinct is < 2 or > MostSuspectValues || whole.Count < 0.8 * values.Count ? null :
            $"'{recording.TargetNames[0]}' takes only {distinct} whole values, from {whole.Min()} to {whole.Max()}, " +
            "and is decoded as a number that may lie between them. If they are labels, add `Classes`.";
    }

    /// <summary>A trial's first and last bins may reach into its neighbours, and are not looked at.</summary>
    public static bool HasOneClassInEachTrial(this Recording recording) =>
        recording is { HasClasses: true, Trials.Count: > 1 } && recording.Trials.All(trial =>
            Enumerable.Range(trial.Start + 1, Math.Max(0, trial.Length - 2)).Where(recording.IsValid)
                .DistinctBy(bin => TensorPrimitives.IndexOfMax(recording.Target(bin))).Count() < 2);

    /// <summary>Gives each bin wholly to the class with the largest share of it.</summary>
    public static void ChooseLargest(Span<float> shares)
    {
        var largest = TensorPrimitives.IndexOfMax(shares);
        shares.Clear();
        shares[largest] = 1;
    }

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
}
