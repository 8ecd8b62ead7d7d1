using Betz.Evaluation;
using Betz.Models;
using Betz.Studies.Charts;
using Betz.Studies.Pages;
using Betz.Studies.Trials;
using Betz.Training;
using static Betz.Studies.Readable;

namespace Betz.Studies.Reports;

/// <summary>The report of one trained model.</summary>
internal static class TrainingReport
{
    private const int MostRecordingsDrawn = 3;
    private const int MostOutputsListed = 16;

    public static Page Of(
        Model model, TrainingResult result, IReadOnlyList<NamedRecording> recordings, IEnumerable<string> arguments,
        IReadOnlyList<Score>? byFold = null)
    {
        var page = new Page(
            $"{model.DecoderName} on {(recordings is [var only] ? only.Name : Count(recordings.Count, "recording"))}",
            $"{model.Spec.Kind.Summary}. All scores were taken with learning off.");
        var (part, score) = result.Test.Bins > 1 ? ("test", result.Test) : ("validation", result.Validation);
        page.Headline(
            score.Classes is null ? (Fraction(score.R2), $"{part} R²") : (Fraction(score.Classes.Accuracy), $"{part} accuracy"),
            score.Classes is null ? (Fraction(score.R), $"{part} correlation r") : (Fraction(score.Classes.Chance), "by chance"),
            ($"{Amount(result.Epochs[^1].Elapsed.TotalSeconds)} s",
                $"to train; kept pass {result.BestEpoch} of {result.Epochs.Count}"),
            (Bytes(model.StateBytes), $"memory; weights {Bytes(model.WeightBytes)}"));
        if (model.Timing is { } timing)
        {
            page.Note($"{timing.Description} Each prediction is scored and drawn at the bin that it is for.");
        }

        if (result.Warning is not null)
        {
            page.Warning(result.Warning);
        }

        if (result.Test.Bins < 2)
        {
            page.Warning("The test part is empty, so nothing here comes from data that played no role in training.");
        }

        page.Classes(part, score);
        Scores(page, model, result);
        page.Trials(part, score);
        page.Folds(byFold);
        foreach (var named in recordings.Take(MostRecordingsDrawn))
        {
            page.Decoding(named, [(model.DecoderName, Pen.At(0), model)]);
        }

        if (recordings.Count > MostRecordingsDrawn)
        {
            page.Note($"The first {MostRecordingsDrawn} recordings are drawn. The scores are means over all {recordings.Count}.");
        }

        page.Data(recordings);
        page.Settings($"{model.DecoderName}, seed {model.Spec.Seed}", model.Settings);
        page.Command(arguments);
        return page;
    }

    private static void Scores(Page page, Model model, TrainingResult result)
    {
        var (validation, test) = (result.Validation, result.Test);
        page.Section("Scores");
        page.Table(new Table(
            ["Output", "Validation r", "Validation R²", "Test r", "Test R²"],
            [
                .. model.OutputNames.Take(MostOutputsListed).Select((name, axis) =>
                    Row(name, validation.RByAxis[axis], validation.R2ByAxis[axis], test.RByAxis[axis], test.R2ByAxis[axis])),
                Row(model.Outputs > MostOutputsListed ? $"Mean of all {model.Outputs}" : "Mean", validation.R, validation.R2,
                    test.R, test.R2),
            ]));
        if (result.Epochs.Count > 1 && !double.IsNaN(validation.R2))
        {
            var curve = new Line(
                "validation", Pen.At(0), [.. result.Epochs.Select(pass => new LinePoint(pass.Epoch, pass.Validation.R2))]);
            page.Figure(
                "Learning curve",
                $"The validation score after each pass. The model is that of pass {result.BestEpoch}, the best.",
                new LineChart("Passes over the training part", "Validation R²", [curve]) { Counted = true, Height = 220 });
        }

        static string[] Row(string name, params double[] scores) => [name, .. scores.Select(Fraction)];
    }
}
