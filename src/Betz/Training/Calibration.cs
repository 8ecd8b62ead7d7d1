using Betz.Decoders;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;

namespace Betz.Training;

/// <summary>Fits a model's scaling to the training parts of recordings, and scales data for an offline fit.</summary>
internal static class Calibration
{
    /// <summary>The mean of a shorter training part tells of its few movements rather than of its day.</summary>
    private const double OwnScalingSeconds = 30;

    /// <summary>
    /// A trained model keeps its target scaling, which is what its outputs mean. Inputs are always fitted anew, for each
    /// recording by itself since days differ, and the model is left with those of the last.
    /// </summary>
    public static List<CalibratedRecording> FitScaling(Model model, IReadOnlyList<Recording> recordings)
    {
        var targets = Measure(recordings, model.Outputs, (recording, bin) => recording.Target(bin));
        RequireScalable(targets, recordings[0].TargetNames);
        model.Encoder?.Fit(MeasureInputs(recordings));
        var pooled = new Lazy<Moments[]>(() => Inputs(recordings));
        List<CalibratedRecording> calibrated =
            [.. recordings.Select(one => new CalibratedRecording(one, StandsAlone(model, one) ? Inputs([one]) : pooled.Value))];
        calibrated[^1].Enter(model);
        if (!model.TargetScaler.IsFitted)
        {
            model.TargetScaler.Fit(targets);

            // A checkpoint needs a name for each output, however many the caller gave.
            model.OutputNames =
                [.. model.OutputNames.Select((usual, n) => recordings[0].TargetNames.ElementAtOrDefault(n) ?? usual)];
        }

        return calibrated;

        Moments[] Inputs(IReadOnlyList<Recording> sources) =>
            Measure(sources, model.DecoderChannels, (recording, bin) => Encoded(model, recording, bin));
    }

    public static Moments[] MeasureInputs(IReadOnlyList<Recording> recordings) =>
        Measure(recordings, recordings[0].Channels, (recording, bin) => recording.Input(bin));

    /// <summary>Reads every bin of the training parts in order, and takes the moments of the valid ones.</summary>
    public static Moments[] Measure(
        IReadOnlyList<Recording> recordings, int columns, Func<Recording, int, ReadOnlySpan<float>> read)
    {
        var moments = new Moments[columns];
        foreach (var recording in recordings)
        {
            for (var bin = recording.Split.Train.Start; bin < recording.Split.Train.End; bin++)
            {
                var values = read(recording, bin);
                if (recording.IsValid(bin))
                {
                    Add(moments, values);
                }
            }
        }

        return moments;
    }

    public static TrainingSet Scale(Model model, IReadOnlyList<CalibratedRecording> days) => new(
        [.. days.SelectMany(day => Stretches(model, day.Enter(model), day.Recording.Split.Train))],
        [.. days.SelectMany(day => Stretches(model, day.Enter(model), day.Recording.Split.Validation))]);

    public static IEnumerable<Stretch> Stretches(Model model, Recording recording, BinRange part) =>
        recording.Unbroken(part).Select(range => Stretch(model, recording, range));

    private static void RequireScalable(Moments[] targets, IReadOnlyList<string> names)
    {
        if (targets.All(target => target.Scatter == 0))
        {
            throw new InvalidInputException("The targets never change in the training part. Choose others with `Targets`.");
        }

        if (Array.FindIndex(targets, target => !IsOneInZeros(target) && HasWildValue(target)) is >= 0 and var wild)
        {
            throw new InvalidInputException(
                $"The target '{names[wild]}' has one value, {Farthest(targets[wild]):G6}, that dwarfs all the others. " +
                "If it marks missing data, replace it with NaN.");
        }
    }

    // A rare class, or a rare click.
    private static bool IsOneInZeros(Moments values) => values is { Min: 0, Max: 1 };

    // One value that holds nearly all of the scatter would squeeze all the others to zero.
    private static bool HasWildValue(Moments values) =>
        values is { Count: > 100, Scatter: > 0 } && Math.Pow(Farthest(values) - values.Mean, 2) > 0.99 * values.Scatter;

    // Behind an encoder are sensors, whose level is the signal.
    private static bool StandsAlone(Model model, Recording recording) =>
        model.Encoder is null && recording.ValidBins(recording.Split.Train) * recording.BinSeconds >= OwnScalingSeconds;

    private static Stretch Stretch(Model model, Recording recording, BinRange range)
    {
        var (channels, outputs) = (model.DecoderChannels, model.Outputs);
        var stretch = new Stretch(new float[range.Length * channels], new float[range.Length * outputs], new bool[range.Length]);
        for (var i = 0; i < range.Length; i++)
        {
            var input = Encoded(model, recording, range.Start + i);
            stretch.Valid[i] = model.InputScaler.Scale(input, stretch.Inputs.AsSpan(i * channels, channels))
                & model.TargetScaler.Scale(recording.Target(range.Start + i), stretch.Targets.AsSpan(i * outputs, outputs));
        }

        return stretch;
    }

    private static ReadOnlySpan<float> Encoded(Model model, Recording recording, int bin)
    {
        var starts = bin == recording.Split.Train.Start || bin == recording.Split.Validation.Start || recording.RestartsAt(bin);
        if (starts && model.Encoder is not null)
        {
            model.Reset();
        }

        return model.Encode(recording.Input(bin));
    }

    private static double Farthest(Moments values) =>
        values.Max - values.Mean > values.Mean - values.Min ? values.Max : values.Min;

    private static void Add(Moments[] moments, ReadOnlySpan<float> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            moments[i].Add(values[i]);
        }
    }
}
