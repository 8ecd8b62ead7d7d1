using Betz.Decoders;
using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;
using Betz.Simulation;
using Betz.Simulation.Protocol;
using Betz.Studies.Charts;
using Betz.Training;

namespace Betz.Studies.Experiments.Costs;

/// <summary>What the runtime allocates while a network is built and learns a sequence: online against backpropagation.</summary>
internal static class MemoryStudy
{
    private const int Channels = 96, BinMilliseconds = 50;

    private static readonly (string Key, string Header, string Decoder, string Settings)[] Learners =
    [
        ("hebbian_bytes", "hebbian", "hebbian", ""),
        ("per_synapse_bytes", "hebbian, per synapse", "hebbian", "form=per-synapse"),
        ("clsnn_bytes", "clsnn", "clsnn", ""),
        ("bptt_bytes", "bptt-snn", "bptt-snn", "batch=1 warmup=0s repeats=0.01"),
    ];

    public static Study Study { get; } = new(
        "memory",
        "Memory against sequence length and width, online and with backpropagation",
        RecordingUse.None,
        request => request.Long
            ? Run(request, (256, 120), [50, 120, 500, 1000, 2000, 5000], [32, 64, 128, 256, 512, 1024, 2048])
            : Run(request, (256, 120), [50, 120, 500, 1000], [32, 64, 128, 256, 512]))
    { LongPart = "Sequences of up to 5000 steps, and layers of up to 2048 neurons" };

    public static Findings Run(StudyRequest request, (int Width, int Steps) usual, int[] lengths, int[] widths)
    {
        var findings = new Findings("The memory of learning");
        Series(
            "by_length", $"Layers of {usual.Width} and {usual.Width / 2} neurons", "Steps",
            lengths, steps => (usual.Width, steps));
        Series("by_width", $"Sequences of {usual.Steps} steps", "Width", widths, width => (width, usual.Steps));
        findings.Note($"All bytes allocated to build a network of {Channels} simulated inputs and train it, without the data. " +
            "The second layer is half as wide as the first. bptt-snn has batches of one sequence, its smallest. " +
            "Only the first seed is run.");
        return findings;

        void Series(string key, string heading, string varied, int[] places, Func<int, (int Width, int Steps)> size)
        {
            var bytes = (request with { Seeds = [request.Seeds[0]] }).Repeat(heading, [.. places.Select(size)], (each, seed) =>
            {
                // What the runtime sets up on first use belongs to no learner.
                Measure(width: 2, steps: 20, seed);
                return Measure(each.Width, each.Steps, seed);
            }).Select(seeds => seeds[0]).ToList();
            findings.Table(
                key,
                heading,
                [(varied.ToLowerInvariant(), varied), .. Learners.Select(learner => (learner.Key, learner.Header))],
                places.Zip(bytes, (place, row) => (Cell[])[place, .. row.Select(each => new Cell(Readable.Bytes(each), each))]));
            findings.Figure(heading, "Bytes allocated, as the runtime counts them.", new LineChart(varied, "MB",
            [
                .. Learners.Select((learner, at) => new Line(
                    learner.Header, Pen.At(at), [.. places.Zip(bytes, (place, row) => new LinePoint(place, row[at] / 1e6))])),
            ]));
        }
    }

    private static long[] Measure(int width, int steps, long seed)
    {
        var whole = new SimulatedPopulation(Channels, BinMilliseconds / 1000.0, seed).Record(2 * steps);
        var sequence = new BinRange(0, steps);
        return [.. Learners.Select(learner =>
        {
            var settings = DecoderPreset.Pairs($"hidden={width},{width / 2} {learner.Settings}");
            if (settings.ContainsKey("batch"))
            {
                settings["sequence"] = $"{steps * BinMilliseconds}ms";
            }

            return Allocated(
                () => Model.Create(learner.Decoder, Channels, whole.Outputs, whole.BinSeconds, settings, seed), whole, sequence);
        })];
    }

    private static long Allocated(Func<Model> create, Recording recording, BinRange sequence)
    {
        // A twin prepares the scaling and the data, which are not the learner's memory.
        var twin = create();
        var data = Calibration.Scale(twin, Calibration.FitScaling(twin, [recording])) with { Threads = 1 };
        var before = GC.GetAllocatedBytesForCurrentThread();
        var model = create();
        model.CopyScalingFrom(twin);
        if (model.CanLearn)
        {
            new Playback(recording, sequence) { Policy = RunPolicy.Training(Adaptation.Targets) }.Run(model);
        }
        else
        {
            _ = ((IOfflineLearner)model.Decoder).Fit(data, 1).Last();
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
