using Betz.Decoders;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;

namespace Betz.Training;

/// <summary>Fits a model's scaling to the training parts of recordings, and scales data for an offline fit.</summary>
internal static class Calibration
{
    /// <summary>A trained model keeps its target scaling, which is what its outputs mean; inputs are always fitted anew.</summary>
    public static void FitScaling(Model model, IReadOnlyList<Recording> recordings)
    {
        var (inputs, targets) = (new Moments[model.Channels], new Moments[model.Outputs]);
        foreach (var recording in recordings)
        {
            for (var bin = recording.Split.Train.Start; bin < recording.Split.Train.End; bin++)
            {
                if (recording.IsValid(bin))
                {
                    Add(inputs, recording.Input(bin));
                    Add(targets, recording.Target(bin));
                }
            }
        }

        if (targets.All(target => target.Scatter == 0))
        {
            throw new InvalidInputException("The targets never change in the training part. Choose others with --targets.");
        }

        // One value that holds nearly all of the scatter would squeeze every other target to zero.
        var wild = Array.FindIndex(targets, t => t.Count > 100 && Math.Pow(Farthest(t) - t.Mean, 2) > 0.99 * t.Scatter && t.Scatter > 0);
        if (wild >= 0)
        {
            throw new InvalidInputException(
                $"The target '{recordings[0].TargetNames[wild]}' has one value, {Farthest(targets[wild]):G6}, that dwarfs all the " +
                "others. If it marks missing data, replace it with NaN.");
        }

        model.InputScaler.Fit(inputs);
        if (!model.TargetScaler.IsFitted)
        {
            model.TargetScaler.Fit(targets);
            model.OutputNames = recordings[0].TargetNames;
        }
    }

    public static TrainingSet Scale(Model model, IReadOnlyList<Recording> recordings) => new(
        [.. recordings.SelectMany(recording => Stretches(model, recording, recording.Split.Train))],
        [.. recordings.SelectMany(recording => Stretches(model, recording, recording.Split.Validation))]);

    private static IEnumerable<Stretch> Stretches(Model model, Recording recording, BinRange part)
    {
        int[] edges = [part.Start, .. recording.Restarts.Where(bin => bin > part.Start && bin < part.End), part.End];
        return edges.Zip(edges.Skip(1), (start, end) => new BinRange(start, end))
            .Where(range => range.Length > 0)
            .Select(range => Stretch(model, recording, range));
    }

    private static Stretch Stretch(Model model, Recording recording, BinRange range)
    {
        var (channels, outputs) = (model.Channels, model.Outputs);
        var stretch = new Stretch(new float[range.Length * channels], new float[range.Length * outputs], new bool[range.Length]);
        for (var i = 0; i < range.Length; i++)
        {
            stretch.Valid[i] = model.InputScaler.Scale(recording.Input(range.Start + i), stretch.Inputs.AsSpan(i * channels, channels))
                & model.TargetScaler.Scale(recording.Target(range.Start + i), stretch.Targets.AsSpan(i * outputs, outputs));
        }

        return stretch;
    }

    private static double Farthest(Moments values) => values.Max - values.Mean > values.Mean - values.Min ? values.Max : values.Min;

    private static void Add(Moments[] moments, ReadOnlySpan<float> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            moments[i].Add(values[i]);
        }
    }
}
