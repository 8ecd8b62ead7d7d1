using Betz.Models;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats.Inspection;

/// <summary>Holds the level of a recording's inputs against a model's, to catch rates in place of counts.</summary>
internal static class InputLevel
{
    /// <summary>A whole array's firing does not drift this far from one day to the next.</summary>
    private const double SuspectRatio = 3;

    private const int FewestBins = 20;

    /// <summary>The finding with its remedy, or null.</summary>
    public static string? Against(Model model, Recording recording)
    {
        if (model.Encoder is not null || model.Channels != recording.Channels
            || Duration.Differ(model.BinSeconds, recording.BinSeconds) || recording.Bins < FewestBins)
        {
            return null;
        }

        // Signals that swing about zero have no level to compare.
        var trained = model.InputScaler.TrainedMeans.ToArray();
        var usual = trained.Sum();
        if (trained.Any(mean => mean < 0) || !(usual > 0) || Total(recording) is not (> 0 and var total))
        {
            return null;
        }

        return Finding(total / usual, recording.BinSeconds, "The inputs", "those the model was trained on", "the model's");
    }

    /// <summary>The finding for a recording that is to be learned together with an earlier one, or null.</summary>
    public static string? Between(string firstPath, Recording first, string laterPath, Recording later)
    {
        var areAlike = first.Channels == later.Channels && !Duration.Differ(first.BinSeconds, later.BinSeconds)
            && Math.Min(first.Bins, later.Bins) >= FewestBins;
        return areAlike && Total(first) is > 0 and { } usual && Total(later) is > 0 and { } total
            ? Finding(total / usual, later.BinSeconds, $"The inputs of '{laterPath}'", $"those of '{firstPath}'", "the others")
            : null;
    }

    private static string? Finding(double ratio, double binSeconds, string subject, string reference, string theirs)
    {
        var factor = Math.Max(ratio, 1 / ratio);
        if (factor < SuspectRatio)
        {
            return null;
        }

        var isHertz = factor * binSeconds is > 0.5 and < 2;
        var remedy = !isHertz ? "Check that they are in the same unit."
            : ratio > 1 ? $"If they are rates in Hz and {theirs} were counts, multiply them by {binSeconds:G4}."
            : $"If they are counts and {theirs} were rates in Hz, divide them by {binSeconds:G4}.";
        return $"{subject} are {factor:G3} times {(ratio > 1 ? "larger" : "smaller")} than {reference}. {remedy}";
    }

    /// <summary>The mean sum of a bin; null if any value is negative.</summary>
    private static double? Total(Recording recording)
    {
        var (sum, count) = (0.0, 0L);
        for (var bin = 0; bin < recording.Bins; bin++)
        {
            foreach (var value in recording.Input(bin))
            {
                if (value < 0)
                {
                    return null;
                }

                if (float.IsFinite(value))
                {
                    sum += value;
                    count++;
                }
            }
        }

        return sum / count * recording.Channels;
    }
}
