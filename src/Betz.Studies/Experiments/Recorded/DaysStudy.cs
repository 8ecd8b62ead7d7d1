using Betz.Evaluation;
using Betz.Models;
using Betz.Running;
using Betz.Studies.Charts;
using Betz.Studies.Comparisons;
using Betz.Studies.Statistics;
using Betz.Studies.Trials;

namespace Betz.Studies.Experiments.Recorded;

/// <summary>The first recording trains. On each later one a copy adapts through the training part, then is tested.</summary>
internal static class DaysStudy
{
    public static Study Study { get; } =
        new("days", "One day trains and the later ones adapt, beside a frozen copy and a control", RecordingUse.Required, Run)
        { Decoders = "cascade,hebbian,dsnn-banditron,dsnn-agrel", Choices = StudyChoices.Decoders | StudyChoices.Epochs };

    private static Findings Run(StudyRequest request)
    {
        RequireLaterDays(request);
        var runs = request.Repeat("Training and adapting", request.Decoders, (decoder, seed) => Visits(request, decoder, seed));
        var rows = request.Decoders.Zip(runs).Index().SelectMany(own => own.Item.Second.SelectMany(visits => visits)
            .GroupBy(visit => (visit.Day, visit.Adaptation))
            .Select(same => (Decoder: own.Item.First.Name, Pen: Pen.At(own.Index), same.Key.Day,
                Adapt: same.Key.Adaptation.ToString().ToLowerInvariant(), Visits: same.ToList()))).ToList();

        var findings = new Findings("Across days");
        findings.Table(
            "days",
            $"R² after training on {request.Recordings[0].Name}",
            [
                ("decoder", "Decoder"), ("recording", "Recording"), ("adapt", "Adapts to"), ("r2", "Test, learning off"),
                ("adapting_r2", "While adapting"), ("control_r2", "Control"),
            ],
            rows.Select(row => new Cell[]
            {
                row.Decoder, row.Day, row.Adapt, Tested(row.Visits), new Sample(row.Visits.Select(visit => visit.Adapting)),
                new Sample(row.Visits.Select(visit => visit.Control).OfType<double>()),
            }));
        findings.Note("The control adapts with the inputs shifted against the targets: it is what echoing the teacher earns.");
        foreach (var row in rows.Where(row => row.Visits.Exists(visit => visit.ControlIsClose)))
        {
            findings.Warning($"{row.Decoder} on {row.Day}: the control comes close. Judge it by the test with learning off.");
        }

        foreach (var day in rows.GroupBy(row => row.Day))
        {
            findings.Figure(day.Key, "After adapting, with learning off. Bars are the standard error over seeds.", new DotChart(
                "Test R²", [.. day.Select(row => new DotRow($"{row.Decoder}, {row.Adapt}", row.Pen, Tested(row.Visits)))]));
        }

        return findings;

        static Sample Tested(List<Visit> visits) => new(visits.Select(visit => visit.Test));
    }

    private static void RequireLaterDays(StudyRequest request)
    {
        if (request.Recordings.Count < 2)
        {
            throw new InvalidInputException(
                "The study 'days' needs two recordings or more: one to train on, then the later days.");
        }

        var model = request.Decoders[0].ModelFor(request.Recordings[0].Recording, seed: 0);
        foreach (var day in request.Recordings)
        {
            model.RequireFit(day.Recording, needsTargets: true);
            if (day.Recording.ValidBins(day.Recording.Split.Test) < 2)
            {
                throw new InvalidInputException($"'{day.File}' has no test part. Give a larger last share in `Split`.");
            }
        }
    }

    private static List<Visit> Visits(StudyRequest request, Contender decoder, long seed)
    {
        var first = request.Recordings[0].Recording;
        var model = decoder.ModelFor(first, seed);
        model.TrainOn(first, request.Epochs);
        Adaptation[] taught = model.CanLearn ? [Adaptation.Targets] : model.CanLearnFromReward ? [Adaptation.Reward] : [];
        Adaptation[] ways = [Adaptation.None, Adaptation.Inputs, .. taught];
        return [.. request.Recordings.Skip(1).SelectMany(day => ways.Select(way => Adapt(model, day, way)))];
    }

    private static Visit Adapt(Model model, NamedRecording day, Adaptation way)
    {
        var (recording, split) = (day.Recording, day.Recording.Split);
        var run = Evaluator.Evaluate(model, recording, new() { Part = split.Train, Adaptation = way, Guard = Guard.Off });
        var test = new Playback(recording, split.Test).Run(run.Adapted);
        return new Visit(day.Name, way, test.R2, run.Score.R2, run.Control?.R2, run.ControlIsClose);
    }

    private sealed record Visit(
        string Day, Adaptation Adaptation, double Test, double Adapting, double? Control, bool ControlIsClose);
}
