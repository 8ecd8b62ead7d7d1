using Betz.Classification;
using Betz.Simulation;
using Betz.Studies.Charts;
using Betz.Studies.Statistics;

namespace Betz.Studies.Experiments.Espp;

/// <summary>Whether ESPP's features tell held-out spike patterns apart better than those of the same layer untrained.</summary>
internal static class EsppStudy
{
    private const int TrainingSequences = 1000, TestSequences = 500, Epochs = 20, ShownPerClass = 10;

    private static readonly (string Name, EsppOptions Options)[] Layers =
        [("ESPP", new EsppOptions()), ("Untrained weights", new EsppOptions { Rate = 0 })];

    public static Study Study { get; } = new(
        "espp", "Spike patterns classified by ESPP's features, against the same layer untrained", RecordingUse.None, Run);

    private static Findings Run(StudyRequest request)
    {
        var results = request.Repeat("Training", Layers, (layer, seed) => Train(layer.Options with { Seed = seed }));
        var findings = new Findings("Echo-state predictive plasticity");
        findings.Table(
            "accuracy", "Held-out sequences", [("layer", "Layer"), ("accuracy", "Accuracy"), ("activity", "Activity")],
            Layers.Zip(results, (layer, runs) => new Cell[]
            {
                layer.Name, new Sample(runs.Select(run => run.Accuracy[^1])), new Sample(runs.Select(run => run.Activity)),
            }));
        findings.Note(
            $"{SpikePatterns.Classes} simulated classes on {SpikePatterns.Channels} channels; {TrainingSequences} sequences to " +
            $"train and {TestSequences} to test. Both layers start alike, adapt their thresholds and get a readout.");
        findings.Figure(
            "Accuracy while learning", "On the held-out sequences; mean and standard error over seeds.",
            new LineChart(
                "Epoch", "Accuracy", [.. Layers.Select((layer, l) => new Line(layer.Name, Pen.At(l), Curve(results[l])))])
            {
                Counted = true,
            });
        findings.Figure(
            "Features of held-out sequences",
            $"{ShownPerClass} sequences of each class in turn. Neurons are sorted by preferred class; darker fires more.",
            [.. Layers.Select((layer, l) => new RasterChart($"Sequence ({layer.Name})", "Neuron", results[l][0].Features)
            {
                Width = Chart.HalfWidth,
            })]);
        return findings;
    }

    private static LinePoint[] Curve(Outcome[] runs) =>
        [.. Enumerable.Range(0, Epochs).Select(epoch => new Sample(runs.Select(run => run.Accuracy[epoch])).At(epoch + 1))];

    private static Outcome Train(EsppOptions options)
    {
        var patterns = new SpikePatterns(~options.Seed);
        var (train, test) = (patterns.Draw(TrainingSequences), patterns.Draw(TestSequences));
        var classifier = new EsppClassifier(SpikePatterns.Channels, options);
        var accuracy = new double[Epochs];
        for (var epoch = 0; epoch < Epochs; epoch++)
        {
            classifier.Fit(train.Sequences, train.Labels, epochs: 1);
            accuracy[epoch] =
                test.Sequences.Zip(test.Labels).Average(pair => classifier.Classify(pair.First) == pair.Second ? 1 : 0);
        }

        var features = Array.ConvertAll(test.Sequences, sequence => classifier.Features(sequence));
        var classes = features.Zip(test.Labels).GroupBy(pair => pair.Second, pair => pair.First).ToList();
        int[] order =
            [.. Enumerable.Range(0, options.Neurons).OrderBy(n => classes.MaxBy(rows => rows.Average(row => row[n]))!.Key)];
        return new Outcome(
            accuracy, features.Average(row => row.Average()),
            [.. classes.SelectMany(rows => rows.Take(ShownPerClass)).Select(row => Array.ConvertAll(order, n => row[n]))]);
    }

    private sealed record Outcome(double[] Accuracy, double Activity, float[][] Features);
}
