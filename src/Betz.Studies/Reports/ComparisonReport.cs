using Betz.Studies.Charts;
using Betz.Studies.Comparisons;
using Betz.Studies.Pages;
using static Betz.Studies.Readable;

namespace Betz.Studies.Reports;

/// <summary>The report of a comparison. A decoder keeps one colour throughout.</summary>
internal sealed class ComparisonReport
{
    private readonly Comparison comparison;
    private readonly Page page;
    private readonly List<(Standing Standing, Pen Pen)> entries;

    private ComparisonReport(Comparison comparison)
    {
        var plan = comparison.Plan;
        this.comparison = comparison;
        entries = [.. comparison.Ranked.Select((standing, rank) => (standing, Pen.At(rank)))];
        var data = plan.Recordings is [var only] ? only.Name : Count(plan.Recordings.Count, "recording");
        page = new Page(
            $"{Count(entries.Count, "decoder")} on {data}",
            $"Trained on each recording with {Count(plan.Seeds.Count, "seed")}, and scored on the test part with learning off.");
    }

    public static Page Of(Comparison comparison, IEnumerable<string> arguments)
    {
        var report = new ComparisonReport(comparison);
        report.Summary();
        report.Accuracy();
        report.Learning();
        report.Cost();
        report.NeuroBench();
        report.Examples();
        report.Settings();
        report.page.Command(arguments);
        return report.page;
    }

    private void Summary()
    {
        if (comparison.Best is { } best)
        {
            var next = comparison.Ranked.Skip(1).Take(1).Where(standing => standing.R2.Count > 0);
            page.Headline(
            [
                (best.Name, "has the highest mean test R²"),
                (MeanAndSem(best.R2), "its test R²"),
                .. next.Select(standing =>
                    ($"+{Fraction(best.R2.Mean - standing.R2.Mean)}", $"ahead of {standing.Name} ({Evidence(standing)})")),
            ]);
        }

        comparison.Problems.ToList().ForEach(page.Warning);
    }

    private string Evidence(Standing standing) => comparison.AgainstBest(standing) switch
    {
        null => "no test",
        { P: < 0.001 } => "p < 0.001",
        var test => $"p = {Fraction(test.P)}",
    };

    private void Accuracy()
    {
        page.Section("Accuracy");
        page.Figure(
            "Test R² by decoder",
            "Dots are means. Where seeds differ, bars are ± SEM and rings are single seeds.",
            new DotChart("Test R²", [.. entries.Select(entry => new DotRow(entry.Standing.Name, entry.Pen, entry.Standing.R2))]));
        page.Table(comparison.Scores());
        comparison.ScoreNotes().ToList().ForEach(page.Note);
        if (comparison.Plan.Recordings.Count > 1)
        {
            page.Table(comparison.ByRecording());
        }
    }

    private void Learning()
    {
        var curves = entries.Where(entry => !double.IsNaN(entry.Standing.ValidationR2.Mean))
            .Select(entry => (entry.Standing.Name, entry.Pen, Curve: entry.Standing.LearningCurve())).ToList();
        var passes = curves.Select(entry => entry.Curve.Count).DefaultIfEmpty().Max();
        if (passes < 2)
        {
            return;
        }

        var lines = curves.ConvertAll(entry => entry.Curve is [var once]
            ? new Line(entry.Name, entry.Pen with { Dashed = true }, [once.At(1), once.At(passes)])
            : new Line(entry.Name, entry.Pen, [.. entry.Curve.Select((sample, pass) => sample.At(pass + 1))]));
        page.Section("Learning");
        page.Figure(
            "Validation R² after each pass",
            "Mean over recordings, with a band of ± SEM over seeds. A run that stopped early stays at the score that it kept; " +
            "a decoder that is fitted in one pass is a level line.",
            new LineChart("Passes over the training part", "Validation R²", lines) { Counted = true, Height = 280 });
    }

    private void Cost()
    {
        page.Section("Cost");
        page.Figure(
            "Accuracy against cost",
            "Up and to the left is better. The horizontal scales are logarithmic.",
            Against("Time to predict one bin (µs)", standing => standing.Cost?.Predict.Mean),
            Against("Memory, all state (kB)", standing => standing.Cost?.StateBytes / 1e3));
        page.Table(comparison.Costs());
        page.Note(comparison.CostNote());
    }

    private void NeuroBench()
    {
        page.Section("NeuroBench's metrics");
        page.Figure(
            "Accuracy against footprint and operations",
            "What prediction alone needs. Effective operations are MACs plus ACs. The horizontal scales are logarithmic.",
            Against("Footprint (kB)", standing => standing.Metrics?.FootprintBytes / 1e3),
            Against("Effective operations a bin (thousands)", own => (own.Metrics?.Macs + own.Metrics?.Acs) / 1e3));
        page.Table(comparison.Metrics());
        page.Note(NeuroBenchTables.MetricsNote);
        if (comparison.Published() is { } published)
        {
            page.Table(published);
            page.Note(NeuroBenchTables.PublishedNote);
        }
    }

    private ScatterChart Against(string title, Func<Standing, double?> cost)
    {
        var clouds = entries.ConvertAll(entry =>
            new Cloud(entry.Standing.Name, entry.Pen, cost(entry.Standing) is { } x ? [(x, entry.Standing.R2.Mean)] : []));
        return new ScatterChart(title, "Test R²", clouds) { LogX = true, Width = Chart.HalfWidth, Height = 240 };
    }

    private void Examples()
    {
        var models = entries.Where(entry => entry.Standing.Example is not null)
            .Select(entry => (entry.Standing.Name, entry.Pen with { Thickness = 1.3 }, entry.Standing.Example!)).ToList();
        if (models.Count > 0)
        {
            page.Decoding(comparison.Widest, models);
        }
    }

    private void Settings()
    {
        page.Data(comparison.Plan.Recordings);
        foreach (var contender in comparison.Ranked.Select(standing => standing.Contender))
        {
            page.Settings(contender.Name == contender.Kind.Name ? contender.Name : $"{contender.Name} ({contender.Kind.Name})",
                contender.AllSettings);
        }
    }
}
