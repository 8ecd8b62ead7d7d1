using System.Globalization;
using Betz.Models;
using Betz.Studies.Charts;
using Betz.Studies.Comparisons;
using Betz.Studies.Statistics;
using Betz.Studies.Trials;

namespace Betz.Studies.Experiments.Force;

/// <summary>Teaches a generator four signals and lets it run free; sweeps the spectral radius, for the decoder too.</summary>
internal static class ForceStudy
{
    public static readonly Lesson Sine = new("sine", Signals.Sine(), TaughtSeconds: 20, FreeSeconds: 2);
    public static readonly Lesson Coupled = new("coupled oscillators", Signals.Coupled(), TaughtSeconds: 60, FreeSeconds: 10);

    private const double SweepSeconds = 15;

    private static readonly Lesson Song =
        new("Ode to Joy", Signals.Song(), 3 * Signals.PhraseSeconds, Signals.PhraseSeconds) { Clock = Signals.Clock() };
    private static readonly Lesson Lorenz =
        new("Lorenz", Signals.Lorenz(), TaughtSeconds: 150, FreeSeconds: 30) { Options = new() { SpectralRadius = 1.6 } };
    private static readonly double[] Radii = [0, 0.5, 1, 1.2, 1.5, 1.8, 3];

    public static Study Study { get; } =
        new("force", "A spiking reservoir as a pattern generator, and its spectral radius", RecordingUse.Optional, Run)
        {
            LongPart = "Teacher forcing, and the song without its clock",
        };

    private static Findings Run(StudyRequest request)
    {
        var findings = new Findings("FORCE learning in a spiking reservoir");
        Periodic(request, findings);
        Chaotic(request, findings);
        GeneratorSweep(request, findings);
        if (request.Recordings.Count > 0)
        {
            DecoderSweep(request, findings);
        }

        return findings;
    }

    private static Lesson Forced(Lesson lesson) =>
        lesson with { Name = $"{lesson.Name}, teacher forcing", Options = lesson.Options with { TeacherForcing = true } };

    private static Sample Over<T>(IEnumerable<T> runs, Func<T, double> measure) => new(runs.Select(measure));

    private static void Periodic(StudyRequest request, Findings findings)
    {
        Lesson[] usual = [Sine, Coupled, Song];
        var unclocked = Song with { Name = "Ode to Joy, no clock", Clock = null, TaughtSeconds = 15 * Signals.PhraseSeconds };
        Lesson[] lessons = request.Long ? [.. usual, .. usual.Select(Forced), unclocked] : usual;
        var runs = request.Repeat("Patterns", lessons, (lesson, seed) => lesson.Run(seed));
        findings.Table(
            "patterns",
            "Running free",
            [("pattern", "Pattern"), ("taught_s", "Taught (s)"), ("free_s", "Free (s)"), ("r", "r"), ("least_r", "Least r")],
            lessons.Zip(runs, Cell[] (lesson, seeds) =>
            [
                lesson.Name, (int)lesson.TaughtSeconds, (int)lesson.FreeSeconds,
                Over(seeds, run => run.R), seeds.Min(run => run.R),
            ]));
        findings.Note("Learning is off and there is no teacher. The song has a clock as input; the others have no input at all.");
        foreach (var (lesson, seeds) in usual.Zip(runs))
        {
            var worst = seeds.MinBy(run => run.R)!;
            findings.Figure(
                $"Free run: {lesson.Name}",
                $"The seed with the least r ({Readable.Fraction(worst.R)}), from the moment at which teaching stops.",
                FreeRunCharts.OverTime(worst, lesson.Clock is null ? ["Output 1", "Output 2"] : ["C", "D", "E", "F", "G"]));
        }
    }

    private static void Chaotic(StudyRequest request, Findings findings)
    {
        Lesson[] lessons = request.Long ? [Lorenz, Forced(Lorenz)] : [Lorenz];
        var runs = request.Repeat("Lorenz", lessons, (lesson, seed) => lesson.Run(seed));
        findings.Table(
            "lorenz",
            "The Lorenz attractor",
            [
                ("pattern", "Pattern"), ("x_spread", "Spread of x"), ("y_spread", "Spread of y"), ("z_spread", "Spread of z"),
                ("wing_changes", "Wing changes"), ("forecast_s", "Forecast (s)"),
            ],
            lessons.Zip(runs, Cell[] (lesson, seeds) =>
            [
                lesson.Name,
                .. Enumerable.Range(0, 3).Select(axis => (Cell)Over(seeds, run => run.SpreadRatio(axis))),
                Whole(Over(seeds, run => run.WingChanges(run.Produced))),
                Over(seeds, run => run.ForecastSeconds()),
            ]));
        var worst = runs[0].MinBy(run => run.WingChanges(run.Produced))!;
        findings.Note(
            $"Taught for {Lorenz.TaughtSeconds} s and free for {Lorenz.FreeSeconds} s, in which the true system changes wings " +
            $"{worst.WingChanges(worst.Truth)} times. Spreads are shares of the true ones.");
        findings.Note("A forecast lasts until its error exceeds 0.4 of the signal's spread; a turn takes about 0.38 s.");
        findings.Figure(
            "Free run: Lorenz",
            "The seed with the fewest wing changes. Coordinates are x / 20 and (z − 25) / 20.",
            FreeRunCharts.Portraits(worst));

        static Cell Whole(Sample counts) => new($"{counts.Values.Min()} to {counts.Values.Max()}", Sample: counts);
    }

    private static void GeneratorSweep(StudyRequest request, Findings findings)
    {
        var curves = new[] { Sine, Coupled }.Select(lesson => request.Repeat(
            $"Spectral radius, {lesson.Name}",
            [.. Radii.Select(rho => lesson with { TaughtSeconds = SweepSeconds, Options = new() { SpectralRadius = rho } })],
            (brief, seed) => brief.Run(seed).R).Select(seeds => new Sample(seeds)).ToArray()).ToArray();
        Sweep(
            findings,
            "radius",
            "Spectral radius of the generator",
            "r",
            ("sine_r", "Sine", curves[0]),
            ("coupled_r", "Coupled", curves[1]));
        findings.Note($"The free run's r, after only {SweepSeconds} s of teaching. The radius is in thresholds per spike.");
    }

    private static void DecoderSweep(StudyRequest request, Findings findings)
    {
        var (relayed, direct) = (Curve("true"), Curve("false"));
        Sweep(
            findings,
            "decoder_radius",
            "Spectral radius of the decoder",
            "Test R²",
            ("r2", "With the relay", relayed),
            ("no_relay_r2", "Without", direct));
        findings.Note("Test R² with learning off. Each seed's value is its mean over the recordings.");

        Sample[] Curve(string relay)
        {
            var decoders = Radii.Select(radius => new Contender("force", Catalogue.Find("force"), new Dictionary<string, string>
            {
                ["spectral_radius"] = radius.ToString(CultureInfo.InvariantCulture),
                ["relay"] = relay,
            }));
            var results = request.Train($"Decoder, relay={relay}", decoders.Select(decoder => (decoder, StudyRequest.AsLoaded)));
            var failures = results.SelectMany(own => own).Select(result => result.Failure).OfType<string>();
            failures.Distinct().ToList().ForEach(findings.Warning);
            return Array.ConvertAll(results, BySeed);
        }

        static Sample BySeed(TrialResult[] results) =>
            Over(results.GroupBy(result => result.Trial.Seed), seed => seed.Average(result => result.Test.R2));
    }

    private static void Sweep(
        Findings findings, string key, string heading, string measure, params (string Key, string Name, Sample[] Values)[] curves)
    {
        findings.Table(
            key,
            heading,
            [("radius", "Radius"), .. curves.Select(curve => (curve.Key, curve.Name))],
            Radii.Select(Cell[] (rho, at) => [new($"{rho:F1}", rho), .. curves.Select(curve => (Cell)curve.Values[at])]));
        var lines = curves.Select((curve, n) =>
            new Line(curve.Name, Pen.At(n), [.. Radii.Zip(curve.Values, (radius, value) => value.At(radius))]));
        findings.Figure(
            $"{measure} against the radius",
            "Means over seeds, with standard errors.",
            new LineChart("Spectral radius", measure, [.. lines]));
    }
}
