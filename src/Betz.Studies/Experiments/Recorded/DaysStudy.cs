using Betz.Decoders;
using Betz.Evaluation;
using Betz.Models;
using Betz.Running;
using Betz.Settings;
using Betz.Studies.Charts;
using Betz.Studies.Statistics;
using Betz.Studies.Trials;

namespace Betz.Studies.Experiments.Recorded;

/// <summary>A model meets later days, each from its trained state, in every way that it can adapt.</summary>
internal static class DaysStudy
{
    private const double LowestDrawn = -1;

    public static Study Study { get; } =
        new("days", "Scores on later days, frozen and in each way of adapting, beside a control", RecordingUse.Required, Run)
        {
            Decoders = "cascade,hebbian,dsnn-banditron,dsnn-agrel",
            Choices = StudyChoices.Decoders | StudyChoices.Epochs | StudyChoices.Model | StudyChoices.Days,
        };

    private static Findings Run(StudyRequest request)
    {
        var training = request.Recordings.Take(request.Saved is null ? request.TrainDays : 0).ToList();
        var later = request.Recordings.Skip(training.Count).ToList();
        RequireLaterDays(request, later);
        var sources = request.ModelSources();
        var runs = request.Repeat("Training and adapting", sources, (source, seed) =>
            Visits(source.Trained(training.ConvertAll(day => day.Recording), seed), later, request.Guard));
        var rows = sources.Zip(runs).SelectMany(own => own.Second.SelectMany(visits => visits)
            .GroupBy(visit => (visit.Day, visit.Adaptation))
            .Select(same => new Row(own.First.Name, same.Key.Day, same.Key.Adaptation, [.. same]))).ToList();

        var findings = new Findings("Across days");
        var trained = string.Join(", ", training.Select(day => day.Name));
        Tabulate(findings, training.Count == 0 ? "R² of the saved model" : $"R² after training on {trained}", rows);
        foreach (var own in rows.GroupBy(row => row.Decoder))
        {
            Draw(findings, own, later.ConvertAll(day => day.Name));
        }

        return findings;
    }

    private static void RequireLaterDays(StudyRequest request, List<NamedRecording> later)
    {
        if (later.Count == 0)
        {
            throw new InvalidInputException(request.TrainDays == 1
                ? "The study 'days' needs two recordings or more: one to train on, then the later days."
                : $"`TrainDays: {request.TrainDays}` leaves no later day. Lower it, or give more recordings.");
        }

        var model = request.Saved ?? request.Decoders[0].ModelFor(request.Recordings[0].Recording, seed: 0);
        foreach (var day in request.Recordings)
        {
            model.RequireFit(day.Recording, needsTargets: true);
            day.RequireTestPart();
        }
    }

    private static List<Visit> Visits(Model model, List<NamedRecording> days, Guard guard)
    {
        var unlabelled = model.Spec.Options.InputScaling == InputScaling.None ? Adaptation.None : Adaptation.Inputs;
        Adaptation[] ways = [Adaptation.None, unlabelled, model.OwnAdaptation()];
        return [.. days.SelectMany(day => ways.Distinct().Select(way => Adapt(model, day, way, guard)))];
    }

    // Every score is the evaluator's under the same guard, so that 'betz eval' repeats it.
    private static Visit Adapt(Model model, NamedRecording day, Adaptation way, Guard guard)
    {
        var (recording, split) = (day.Recording, day.Recording.Split);
        var options = new EvaluationOptions { Part = split.Test, Adaptation = way, Guard = guard };
        var test = Evaluator.Evaluate(model, recording, options);
        var visit = new Visit(day.Name, way, test.Score.R2, test.Control?.R2, test.ControlIsClose);
        if (recording.ValidBins(split.Train) < 2)
        {
            return visit;
        }

        var adapting = Evaluator.Evaluate(model, recording, options with { Part = split.Train });
        return visit with
        {
            Adapting = adapting.Score.R2,
            AdaptingControl = adapting.Control?.R2,
            ThenFrozen = Evaluator.Evaluate(adapting.Adapted, recording, options with { Adaptation = Adaptation.None }).Score.R2,
            ControlIsClose = test.ControlIsClose || adapting.ControlIsClose,
        };
    }

    private static void Tabulate(Findings findings, string heading, List<Row> rows)
    {
        findings.Table(
            "days",
            heading,
            [
                ("decoder", "Decoder"), ("recording", "Recording"), ("adapt", "Adapts to"), ("r2", "Test part"),
                ("test_control_r2", "Control"), ("adapting_r2", "Training part"), ("control_r2", "Control"),
                ("then_frozen_r2", "Then frozen"),
            ],
            rows.Select(row => new Cell[]
            {
                row.Decoder, row.Day, Names<Adaptation>.Of(row.Way), row.Of(visit => visit.Test),
                row.Of(visit => visit.TestControl), row.Of(visit => visit.Adapting), row.Of(visit => visit.AdaptingControl),
                row.Of(visit => visit.ThenFrozen),
            }));
        findings.Note(
            "Each part is run from the trained model, as by 'betz eval' with `Part` and `Adapt`. 'Then frozen' is the test " +
            "part with learning off, after adapting through the training part.");
        findings.Note("A control adapts with the inputs shifted against the targets: it is what echoing the teacher earns.");
        foreach (var row in rows.Where(row => row.Visits.Exists(visit => visit.ControlIsClose)))
        {
            findings.Warning($"{row.Decoder} on {row.Day}: the control comes close. Judge it by 'Then frozen'.");
        }
    }

    private static void Draw(Findings findings, IGrouping<string, Row> decoder, List<string> days)
    {
        var lines = decoder.GroupBy(row => row.Way).Select(way => new Line(
            Names<Adaptation>.Of(way.Key),
            Pen.At((int)way.Key),
            [.. way.Select((row, day) => row.Of(visit => visit.Test).At(day))]));
        findings.Figure(
            $"{decoder.Key} across days",
            $"A line for each way of adapting. Bands are the standard error over seeds. R² under {LowestDrawn} is off the chart.",
            new LineChart("Day", "Test R²", [.. lines]) { Counted = true, Places = days, YFloor = LowestDrawn, Height = 320 });
    }

    private sealed record Visit(string Day, Adaptation Adaptation, double Test, double? TestControl, bool ControlIsClose)
    {
        public double? Adapting { get; init; }

        public double? AdaptingControl { get; init; }

        public double? ThenFrozen { get; init; }
    }

    private sealed record Row(string Decoder, string Day, Adaptation Way, List<Visit> Visits)
    {
        public Sample Of(Func<Visit, double?> score) => new(Visits.Select(score).OfType<double>());
    }
}
