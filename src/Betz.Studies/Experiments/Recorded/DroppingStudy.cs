using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Studies.Charts;
using Betz.Studies.Statistics;

namespace Betz.Studies.Experiments.Recorded;

/// <summary>The neuron-dropping curve: the test score as channels are lost in an order that the seed draws.</summary>
internal static class DroppingStudy
{
    private static readonly double[] KeptShares = [1 / 16.0, 1 / 8.0, 1 / 4.0, 1 / 2.0, 3 / 4.0, 1];

    public static Study Study { get; } =
        new("dropping", "Scores as random channels are lost, with the model frozen and trained anew", RecordingUse.Required, Run)
        { Decoders = "cascade,wiener", Choices = StudyChoices.Decoders | StudyChoices.Epochs | StudyChoices.Model };

    private static Findings Run(StudyRequest request)
    {
        foreach (var named in request.Recordings)
        {
            named.RequireTestPart();
        }

        var retrains = request.Saved is null;
        var cases = (from named in request.Recordings from source in request.ModelSources() select (named, source)).ToList();
        var runs = request.Repeat("Dropping channels", cases, (one, seed) =>
            Curve(one.source, one.named.Recording, seed, retrains));
        var rows = cases.Zip(runs).SelectMany(own => own.Second.SelectMany(curve => curve).GroupBy(point => point.Channels)
            .Select(same => new Row(
                own.First.source.Name, own.First.named.Name, same.Key,
                new Sample(same.Select(point => point.Frozen)),
                new Sample(same.Select(point => point.Retrained).OfType<double>())))).ToList();

        var findings = new Findings("Dropping channels");
        findings.Table(
            "dropping",
            "Test R², with learning off",
            [
                ("decoder", "Decoder"), ("recording", "Recording"), ("channels", "Channels kept"), ("r2", "Frozen"),
                ("retrained_r2", "Trained anew"),
            ],
            rows.Select(row => new Cell[] { row.Decoder, row.Recording, row.Channels, row.Frozen, row.Retrained }));
        findings.Note("'Frozen' is the model of all channels, with the lost ones left out as by 'betz eval' with `Drop`.");
        foreach (var day in rows.GroupBy(row => row.Recording))
        {
            var lines = day.GroupBy(row => row.Decoder).SelectMany((own, index) => Lines(own, Pen.At(index), retrains));
            findings.Figure(
                $"Dropping channels of {day.Key}",
                "Bands are the standard error over seeds, each of which loses the channels in another order.",
                new LineChart("Channels kept", "Test R²", [.. lines]) { Counted = true, Height = 320 });
        }

        return findings;
    }

    private static List<Point> Curve(ModelSource source, Recording recording, long seed, bool retrains)
    {
        int[] order = [.. Enumerable.Range(0, recording.Channels)];
        new Rng(seed).Shuffle(order.AsSpan());
        var whole = source.Trained([recording], seed);
        var counts = KeptShares.Select(share => (int)Math.Ceiling(share * order.Length)).Distinct();
        return [.. counts.Select(Keeping)];

        Point Keeping(int count)
        {
            var frozen = Test(whole, recording, dropped: order[count..]);
            return new Point(count, frozen, !retrains ? null : count == order.Length ? frozen : Retrained(order[..count]));
        }

        double Retrained(int[] kept)
        {
            var narrow = recording.WithChannels([.. kept.Order()]);
            return Test(source.Trained([narrow], seed), narrow, dropped: []);
        }
    }

    private static double Test(Model model, Recording recording, int[] dropped) =>
        Evaluator.Evaluate(model, recording, new() { Part = recording.Split.Test, Dropped = dropped }).Score.R2;

    private static IEnumerable<Line> Lines(IGrouping<string, Row> decoder, Pen pen, bool retrains)
    {
        yield return new Line($"{decoder.Key}, frozen", pen, [.. decoder.Select(row => row.Frozen.At(row.Channels))]);
        if (retrains)
        {
            var points = decoder.Select(row => row.Retrained.At(row.Channels));
            yield return new Line($"{decoder.Key}, trained anew", pen with { Dashed = true }, [.. points]);
        }
    }

    private sealed record Point(int Channels, double Frozen, double? Retrained);

    private sealed record Row(string Decoder, string Recording, int Channels, Sample Frozen, Sample Retrained);
}
