using Betz.Evaluation;
using Betz.Recordings;
using Betz.Running;
using Betz.Studies.Charts;
using Betz.Studies.Comparisons;
using Betz.Studies.Statistics;

namespace Betz.Studies.Experiments.Costs;

/// <summary>The operations of predicting and of learning, counted as a trained decoder goes on learning.</summary>
internal static class LearningCostStudy
{
    private const int MostBins = 1000;

    private static readonly (string Key, string Header, Func<Steps, double> Of)[] Counts =
    [
        ("forward_macs", "Forward MACs", steps => steps.Forward.Macs),
        ("forward_acs", "Forward ACs", steps => steps.Forward.Acs),
        ("learning_macs", "Learning MACs", steps => steps.Learning.Macs),
        ("learning_acs", "Learning ACs", steps => steps.Learning.Acs),
        ("learning_accesses", "Learning accesses", steps => steps.Learning.MemoryAccesses),
    ];

    public static Study Study { get; } =
        new("learning-cost", "Operations and memory accesses of a learning step", RecordingUse.Required, Run)
        {
            Decoders = "banditron,dsnn-banditron,dsnn-agrel,rsnn,eprop,decolle,clsnn,hebbian,cascade",
            Choices = StudyChoices.Decoders | StudyChoices.Epochs,
        };

    private static Findings Run(StudyRequest request)
    {
        if (request.Decoders.FirstOrDefault(decoder => decoder.ModelFor(request.Recordings[0].Recording, seed: 0)
            is { CanLearn: false, CanLearnFromReward: false }) is { } offline)
        {
            throw new InvalidInputException(
                $"'{offline.Name}' has no learning step to count. Choose decoders that learn online.");
        }

        var counted = request.Repeat("Counting", request.Decoders, (decoder, seed) =>
            request.Recordings.Select(named => Count(decoder, named.Recording, seed, request.Epochs ?? 1)).ToList());
        var findings = new Findings("The cost of learning");
        findings.Table(
            "cost",
            "Work on synapses, per step",
            [("decoder", "Decoder"), .. Counts.Select(count => (count.Key, count.Header))],
            request.Decoders.Select((decoder, at) =>
                (Cell[])[decoder.Name, .. Counts.Select(count => Whole(Mean(at, count.Of)))]));
        findings.Note($"Counted over up to {MostBins} bins after training. An operand of zero costs nothing, and updates of " +
            "single neurons are not counted.");
        findings.Figure("Operations of a learning step", "Multiply-accumulates and accumulates together.", new DotChart(
            "Operations (thousands)",
            [.. request.Decoders.Select((decoder, at) => new DotRow(
                decoder.Name, Pen.At(at), Mean(at, steps => (steps.Learning.Macs + steps.Learning.Acs) / 1000)))]));
        return findings;

        Sample Mean(int decoder, Func<Steps, double> count) => new(counted[decoder].Select(seed => seed.Average(count)));

        static Cell Whole(Sample sample) => new($"{sample.Mean:F0}", Sample: sample);
    }

    private static Steps Count(Contender decoder, Recording recording, long seed, int epochs)
    {
        var model = decoder.ModelFor(recording, seed);
        model.TrainOn(recording, epochs);
        var meter = new WorkMeter();
        var output = new float[model.Outputs];
        var runner = new Runner(model, RunPolicy.Training(model.OwnAdaptation()));
        foreach (var bin in Enumerable.Range(0, recording.Bins).Where(recording.IsValid).TakeLast(MostBins))
        {
            using (meter.Forward())
            {
                runner.Push(recording.Input(bin), output);
            }

            using (meter.Learning())
            {
                runner.Teach(recording.Target(bin));
            }
        }

        return new Steps(meter.PerForwardStep, meter.PerLearningStep);
    }

    private sealed record Steps(StepWork Forward, StepWork Learning);
}
