using System.Collections.Concurrent;
using Betz.Decoders;
using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Tests.Decoders;

/// <summary>What every decoder in the catalogue, and every integer twin, promises.</summary>
public class ContractTests
{
    private const string IntegerSuffix = "-int";

    // Settings that take a path of their own through a decoder, on top of each decoder's defaults.
    private static readonly string[] Variants =
    [
        "hebbian hidden=48,24 form=per-synapse",
        "hebbian hidden=48,24 mode=batched fast_rate=3e-3",
        "rsnn hidden=40 neuron=alif mode=self-supervised adaptive_mix=true error_tau=100ms",
        "eprop hidden=40 neuron=alif feedback=random refractory=50ms",
        "clsnn preset=paper readout_synapse_tau=20ms",
        "force neurons=100 relay=false interval=150ms",
        "dsnn-agrel exploration=0.5 trace=0s spacing=quantiles",
    ];

    // Kernels that are meant for 4 ms bins would outlast these recordings.
    private static readonly Dictionary<string, string> Scaled = new()
    {
        ["bmnet"] = "bmnet kernel=1 blocks=2 filters=12 hidden=24 rate=0.01 repeats=8",
        ["rtnet"] = "rtnet kernel=2 blocks=1 filters=12 hidden=24,24 rate=0.01",
        ["srtnet"] = "srtnet kernel=2 blocks=1 filters=12 hidden=24 rate=0.01 prune=0.2",
    };

    private static readonly Recording Data = Simulated.Recording(3000);
    private static readonly ConcurrentDictionary<string, Lazy<(Model Model, Score Test)>> Cache = new();

    public static TheoryData<string> Decoders =>
        [.. Catalogue.All.Select(kind => Scaled.GetValueOrDefault(kind.Name, kind.Name)), .. Variants, .. Twins];

    private static IEnumerable<string> Twins => IntegerModel.Families.Select(kind => kind.Name + IntegerSuffix);

    [Theory]
    [MemberData(nameof(Decoders))]
    public void Beats_the_mean_on_a_learnable_signal(string decoder) => Assert.InRange(Cached(decoder).Test.R2, 0.2, 1);

    [Theory]
    [MemberData(nameof(Decoders))]
    public void The_same_seed_gives_the_same_model(string decoder)
    {
        var brief = Simulated.Recording(400);
        Assert.Equal(Run(), Run());

        byte[] Run() => Checkpoint.Serialise(Train(decoder, brief, epochs: 1, seed: 7).Model);
    }

    [Theory]
    [MemberData(nameof(Decoders))]
    public void A_later_bin_never_changes_an_earlier_output(string decoder)
    {
        const int change = 120;
        var other = Data.Changed(
            (bin, _, count) => bin < change ? count : count + 3,
            (bin, _, goal) => bin < change - 1 ? goal : -goal);
        var (usual, changed) = (Trained(decoder).Steps(Data, 0, 400), Trained(decoder).Steps(other, 0, 400));
        Assert.Equal(usual[..(2 * change)], changed[..(2 * change)]);
        Assert.NotEqual(usual, changed);
    }

    [Theory]
    [MemberData(nameof(Decoders))]
    public void Saved_in_mid_stream_it_continues_identically(string decoder)
    {
        using var folder = new ScratchFolder();
        var model = Trained(decoder);
        model.Steps(Data, 0, 77);

        // Between a prediction and its label, where the most is in flight.
        model.Steps(Data, 77, 78, learn: false);
        model.Save(folder["model.betz"]);
        Assert.Equal(Continue(model), Continue(Model.Load(folder["model.betz"])));

        static float[] Continue(Model model)
        {
            Assert.Equal(model.CanLearn || model.CanLearnFromReward, model.Teach(Data.Target(77)));
            return model.Steps(Data, 78, 300);
        }
    }

    [Theory]
    [MemberData(nameof(Decoders))]
    public void A_reset_forgets_recent_inputs(string decoder)
    {
        var model = Trained(decoder);
        var first = model.Steps(Data, 0, 93, learn: false);
        model.Reset();
        Assert.Equal(first, model.Steps(Data, 0, 93, learn: false));
    }

    [Theory]
    [MemberData(nameof(Decoders))]
    public void A_step_allocates_nothing(string decoder)
    {
        var model = Trained(decoder);
        model.Steps(Data, 0, 300);

        // The runtime may allocate once when it recompiles a hot method; a step that allocates does so in every round.
        var rounds = Enumerable.Range(0, 3).Select(_ => StepBenchmark.Run(model, Data, 250, TimeSpan.Zero));
        Assert.Contains(0, rounds.Select(round => round.AllocatedBytesPerStep));
    }

    [Theory]
    [MemberData(nameof(Decoders))]
    public void Silence_bursts_and_broken_values_leave_it_finite(string decoder)
    {
        float[] extremes = [0, 500, float.MaxValue, float.NaN, float.NegativeInfinity];
        var rough = Data.Changed(
            (bin, _, count) => bin < 1500 ? 0 : bin % 100 < 30 ? extremes[bin / 100 % extremes.Length] : count,
            (bin, _, goal) => bin < 1000 ? 0 : bin % 70 == 0 ? extremes[bin / 70 % extremes.Length] : goal);
        var model = Trained(decoder);
        Assert.All(model.Steps(rough, 0, 2200), value => Assert.True(float.IsFinite(value)));
        Assert.True(model.IsSound);
    }

    [Theory]
    [MemberData(nameof(Decoders))]
    public void Two_instances_share_nothing(string decoder)
    {
        var alone = Trained(decoder).Steps(Data, 0, 120);
        var (model, neighbour) = (Trained(decoder), Trained(decoder));
        var interleaved = Enumerable.Range(0, 120).SelectMany(bin =>
        {
            neighbour.Steps(Data, 500 + bin, 501 + bin);
            return model.Steps(Data, bin, bin + 1);
        });
        Assert.Equal(alone, interleaved);
    }

    [Theory]
    [MemberData(nameof(Decoders))]
    public void It_takes_any_number_of_channels_and_outputs(string decoder)
    {
        foreach (var (channels, outputs) in new[] { (1, 1), (17, 3), (3, 19) })
        {
            var source = Simulated.Recording(300, channels: channels);
            var bins = Enumerable.Range(0, source.Bins).ToArray();
            var recording = new Recording(
                [.. bins.SelectMany(bin => source.Input(bin).ToArray())],
                channels,
                [.. bins.SelectMany(bin => Enumerable.Range(0, outputs).Select(o => (o + 1) * source.Target(bin)[o % 2]))],
                outputs,
                source.BinSeconds);
            Assert.Equal(outputs, Train(decoder, recording, epochs: 1).Test.R2ByAxis.Count(double.IsFinite));
        }
    }

    [Theory]
    [MemberData(nameof(Decoders))]
    public void Its_operations_can_be_counted(string decoder)
    {
        var model = Trained(decoder);
        Assert.IsType<IObservableDecoder>(model.Decoder, exactMatch: false);
        var cost = Evaluator.Evaluate(model, Data, new EvaluationOptions { Part = new BinRange(0, 200) }).Cost;
        Assert.InRange(cost.Macs + cost.Acs, 1, cost.DenseOps);
    }

    private static Model Trained(string decoder) => Cached(decoder).Model.Clone();

    private static (Model Model, Score Test) Cached(string decoder) =>
        Cache.GetOrAdd(decoder, _ => new(() => Train(decoder, Data, epochs: 4))).Value;

    private static (Model Model, Score Test) Train(string decoder, Recording recording, int epochs, int seed = 0)
    {
        var family = decoder.Replace(IntegerSuffix, "", StringComparison.Ordinal);
        var model = Simulated.Model(family, seed, recording.Channels, recording.Outputs);
        var result = Trainer.Train(model, [recording], new TrainingOptions { Epochs = epochs });
        if (family == decoder)
        {
            return (model, result.Test);
        }

        var twin = Quantizer.Quantize(model, recording);
        return (twin, Evaluator.Evaluate(twin, recording, new EvaluationOptions { Part = recording.Split.Test }).Score);
    }
}
