using Betz.Models;
using Betz.Recordings;
using Betz.Streaming;
using Betz.Studies.Charts;
using Betz.Studies.Statistics;

namespace Betz.Studies.Experiments.Drift;

/// <summary>
/// Whether learning on through a drifting stream beats stopping at half time, and beats repeating the last target.
/// </summary>
internal static class DriftStudy
{
    private const int SimulatedBins = 12_000, FewestBins = 400, Blocks = 16, ExcerptBins = 168;

    private static readonly Dictionary<string, string>[] Candidates =
    [
        .. from encoder in new[] { "none", "population" }
           from average in new[] { "600s", "10s" }
           select new Dictionary<string, string> { ["encode"] = encoder, ["average"] = average },
    ];

    private static readonly (string Key, string Name, Func<DriftRun, float[][]> Of)[] Ways =
    [
        ("learning_r2", "Learning", run => run.Learning),
        ("frozen_r2", "Frozen", run => run.Frozen),
        ("frozen_slow_r2", "Frozen, long average", run => run.FrozenSlow),
        ("control_r2", "Control", run => run.Control),
        ("repeat_r2", "Last target", run => run.Repeating),
    ];

    public static Study Study { get; } = new(
        "drift", "Learning on through a drifting stream, against a copy frozen at half time", RecordingUse.Optional, Run);

    private static Findings Run(StudyRequest request)
    {
        List<Outcome> outcomes = [.. Sources(request).Select(source => Measure(request, source.Name, source.Make))];
        var findings = new Findings("Learning under drift");
        findings.Table(
            "second_half", "R² over the second half", [("stream", "Stream"), .. Ways.Select(way => (way.Key, way.Name))],
            outcomes.Select(outcome => (Cell[])[outcome.Name, .. Ways.Select(way => (Cell)outcome.LateR2(way.Of))]));
        findings.Note(
            $"An untrained {Catalogue.DefaultName} makes one pass, and predicts each bin before learning it. Past targets " +
            "are no input. Frozen copies stop at half time. The control learns from inputs rotated by half the stream.");
        foreach (var named in request.Recordings)
        {
            if (Giveaway.TargetIn(named.Recording) is { } target)
            {
                findings.Warning(
                    $"In {named.Name}, '{target}' is a weighted sum of its own bin's inputs, so the scores show no " +
                    "prediction. Leave its parts out with `Inputs`.");
            }
        }

        foreach (var outcome in outcomes)
        {
            var (learning, control) = (outcome.LateR2(run => run.Learning).Mean, outcome.LateR2(run => run.Control).Mean);
            if (control > 0 && control >= learning / 2)
            {
                findings.Warning(
                    $"On {outcome.Name} the control reaches R² {control:F2}: it echoes labels, or the inputs repeat.");
            }

            Draw(findings, outcome);
        }

        findings.Table(
            "settings", "Settings, chosen by R² over the second quarter with the first seed",
            [("stream", "Stream"), ("encode", "Encoder"), ("average", "Weight average"), ("r2", "R²"), ("chosen", "Chosen")],
            outcomes.SelectMany(outcome => Candidates.Select((settings, c) => new Cell[]
            {
                outcome.Name, settings["encode"], settings["average"], outcome.EarlyR2[c], c == outcome.Chosen ? "yes" : "no",
            })));
        return findings;
    }

    private static IEnumerable<(string Name, Func<long, Recording> Make)> Sources(StudyRequest request) =>
        request.Recordings.Count > 0
        ? request.Recordings.Select(named => (named.Name, (Func<long, Recording>)(_ => named.Recording)))
        :
        [
            ("simulated BCI velocity", seed => Record(SimulatedStreams.BciVelocity(seed: seed), SimulatedStreams.BciBinSeconds)),
            ("simulated supply chain", seed =>
                Record(SimulatedStreams.SupplyChain(seed: seed), SimulatedStreams.SupplyBinSeconds)),
        ];

    private static Recording Record(IEnumerable<StreamSample> stream, double binSeconds)
    {
        var samples = stream.Take(SimulatedBins).ToList();
        return new Recording(
            [.. samples.SelectMany(sample => sample.Input.ToArray())], samples[0].Input.Length,
            [.. samples.SelectMany(sample => sample.Target.ToArray())], samples[0].Target.Length, binSeconds);
    }

    private static Outcome Measure(StudyRequest request, string name, Func<long, Recording> make)
    {
        var first = make(request.Seeds[0]);
        if (first.Bins < FewestBins)
        {
            throw new InvalidInputException(
                $"{name} has {first.Bins} bins, and drift needs {FewestBins}. Use a longer recording.");
        }

        double[] early = [.. (request with { Seeds = [request.Seeds[0]] })
            .Repeat($"Settings for {name}", Candidates, (settings, seed) => DriftRun.EarlyR2(first, settings, seed))
            .Select(scores => scores[0])];
        var chosen = Array.IndexOf(early, early.Max());
        var runs = request.Repeat(
            $"Learning on {name}", [Candidates[chosen]], (settings, seed) => DriftRun.Of(make(seed), settings, seed));
        return new Outcome(name, early, chosen, [.. request.Seeds.Select(make).Zip(runs[0])]);
    }

    private static void Draw(Findings findings, Outcome outcome)
    {
        var (recording, run) = outcome.Runs[0];
        var (width, last) = (recording.Bins / Blocks, Enumerable.Range(recording.Bins - ExcerptBins, ExcerptBins));
        var blocks = Enumerable.Range(0, Blocks).Select(block => new BinRange(block * width, (block + 1) * width));
        var lines = Ways.Select((way, w) => new Line(way.Name, Pen.At(w), [.. blocks.Select(block => Point(way.Of, block))]));
        var course = new LineChart("Bin", "R² (floored at −0.5)", [.. lines.Reverse()]);
        var excerpt = new LineChart("Bin", recording.TargetNames[0],
        [
            new("Target", Pen.Truth, [.. last.Select(bin => new LinePoint(bin, recording.Target(bin)[0]))]),
            .. Ways.Take(2).Select((way, w) =>
                new Line(way.Name, Pen.At(w), [.. last.Select(bin => new LinePoint(bin, way.Of(run)[bin][0]))])),
        ]);
        findings.Figure(
            $"{outcome.Name}: R² over time",
            $"In {Blocks} blocks; mean and standard error over seeds. Freezing is at bin {recording.Bins / 2}. The frozen " +
            "copies coincide if the long average was chosen.",
            course);
        findings.Figure($"{outcome.Name}: the last bins", "The first target, with the first seed.", excerpt);

        LinePoint Point(Func<DriftRun, float[][]> way, BinRange block) =>
            new Sample(outcome.R2(way, block).Values.Select(r2 => Math.Max(r2, -0.5))).At((block.Start + block.End) / 2.0);
    }

    private sealed record Outcome(string Name, double[] EarlyR2, int Chosen, (Recording Recording, DriftRun Run)[] Runs)
    {
        public Sample R2(Func<DriftRun, float[][]> way, BinRange part) =>
            new(Runs.Select(each => DriftRun.R2(each.Recording, way(each.Run), part)));

        public Sample LateR2(Func<DriftRun, float[][]> way) => R2(way, new(Runs[0].Recording.Bins / 2, Runs[0].Recording.Bins));
    }
}
