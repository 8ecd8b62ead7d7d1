using System.Globalization;
using Betz.Models;
using Betz.Training;

namespace Betz.Tests.Models;

/// <summary>
/// Checkpoints that earlier code wrote, in mid-stream and from simulated data, with what they then predicted. They stand for
/// users' files, so they are never written again. BETZ_ADD_CHECKPOINTS=1 adds those that are missing.
/// </summary>
public class StoredCheckpointTests
{
    private const int Channels = 6, Bins = 16;

    private static readonly string Folder = Path.Combine(Paths.Repository, "tests", "Betz.Tests", "Models", "Stored");

    private static readonly Dictionary<string, string> Recipes = new()
    {
        ["cascade"] = "cascade preset=feedforward hidden=12,8 latents=3",
        ["cascade-encoded"] = "cascade preset=feedforward hidden=12,8 latents=3 encode=population:3",
        ["cascade-recurrent"] = "cascade hidden=12,8 latents=3 recurrent=16 credit=400ms",
        ["hebbian"] = "hebbian hidden=12,8 window=7 fast_rate=2e-3",
        ["hebbian-per-synapse"] = "hebbian hidden=12,8 window=7 fast_rate=2e-3 form=per-synapse",
        ["clsnn"] = "clsnn hidden=12",
        ["decolle"] = "decolle hidden=12",
        ["rsnn"] = "rsnn hidden=12",
        ["eprop"] = "eprop hidden=12",
        ["force"] = "force neurons=16",
        ["kalman"] = "kalman",
        ["kalman-stabilised"] = "kalman",
        ["refit-kalman"] = "refit-kalman",
        ["wiener"] = "wiener",
        ["mlp"] = "mlp hidden=8",
        ["gru"] = "gru hidden=8",
        ["lstm"] = "lstm hidden=8",
        ["bptt-snn"] = "bptt-snn hidden=12,8",
        ["dsnn"] = "dsnn hidden=12,8",
        ["dsnn-banditron"] = "dsnn-banditron hidden=12,8",
        ["dsnn-agrel"] = "dsnn-agrel hidden=12,8",
        ["banditron"] = "banditron",
        ["bmnet"] = "bmnet kernel=1 blocks=2 filters=4 hidden=8 rate=0.01",
        ["rtnet"] = "rtnet kernel=2 blocks=1 filters=4 hidden=8 rate=0.01",
        ["srtnet"] = "srtnet kernel=2 blocks=1 filters=4 hidden=8 rate=0.01",
        ["cascade-int"] = "cascade preset=feedforward hidden=12,8 latents=3",
        ["cascade-recurrent-int"] = "cascade hidden=12,8 latents=3 recurrent=16 credit=400ms",
        ["hebbian-int"] = "hebbian hidden=12,8 fast_rate=2e-3",
        ["rsnn-int"] = "rsnn hidden=12",
        ["graph"] = "hebbian hidden=12,8 fast_rate=2e-3 reset=value",
    };

    public static TheoryData<string> Names => [.. Recipes.Keys];

    public static TheoryData<string> Learners =>
        [.. Recipes.Keys.Where(name => File.Exists(PathOf(name)) && Learns(Model.Load(PathOf(name))))];

    private static bool Adds => Environment.GetEnvironmentVariable("BETZ_ADD_CHECKPOINTS") == "1";

    [Fact]
    public void Every_decoder_has_one()
    {
        var kinds = Catalogue.All.Select(kind => kind.Name).Concat(IntegerModel.Families.Select(kind => $"{kind.Name}-int"));
        Assert.Empty(kinds.Except(Recipes.Keys));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void It_still_opens_and_predicts_the_same(string name)
    {
        if (!File.Exists(PathOf(name)) && Adds)
        {
            var made = Make(name);
            made.Save(PathOf(name));
            Store($"{name}.txt", Predictions(made, Bins, learn: false));
        }

        AssertStored($"{name}.txt", Predictions(Model.Load(PathOf(name)), Bins, learn: false));
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void It_still_goes_on_learning_the_same(string name)
    {
        // Small steps take long to move one of decolle's spikes, and only those reach its output.
        var bins = name == "decolle" ? 600 : 48;
        var answers = $"{name}.learning.txt";
        var predictions = Predictions(Model.Load(PathOf(name)), bins, learn: true);
        if (!File.Exists(Path.Combine(Folder, answers)) && Adds)
        {
            Store(answers, predictions);
        }

        AssertStored(answers, predictions);
        Assert.NotEqual(Predictions(Model.Load(PathOf(name)), bins, learn: false), predictions);
    }

    [Theory]
    [InlineData("cascade")]
    [InlineData("cascade-int")]
    public void One_of_format_1_is_saved_again_as_it_was(string name) =>
        Assert.Equal(File.ReadAllBytes(PathOf(name)), Checkpoint.Serialise(Model.Load(PathOf(name))));

    private static string PathOf(string name) => Path.Combine(Folder, $"{name}.betz");

    private static bool Learns(Model model) => model.CanLearn || model.CanLearnFromReward;

    private static void Store(string file, float[] predictions) => File.WriteAllLines(
        Path.Combine(Folder, file), predictions.Select(value => value.ToString(CultureInfo.InvariantCulture)));

    private static void AssertStored(string file, float[] predictions)
    {
        var lines = File.ReadAllLines(Path.Combine(Folder, file));
        var expected = Array.ConvertAll(lines, line => float.Parse(line, CultureInfo.InvariantCulture));
        Assert.True(expected.Distinct().Count() > 2, "Predictions that never change would show nothing.");

        // Floats round differently at other vector widths; integers may not.
        var tolerance = file.Contains("-int.", StringComparison.Ordinal) ? 0 : 1e-3;
        Assert.Equal(expected, predictions, (a, b) => Math.Abs(a - b) <= tolerance);
    }

    private static Model Make(string name)
    {
        var isStabilised = name.EndsWith("-stabilised", StringComparison.Ordinal);
        var channels = isStabilised ? 4 * Channels : Channels;
        var (data, model) = (Simulated.Recording(1500, channels: channels), Simulated.Model(Recipes[name], channels: channels));
        Trainer.Train(model, [data], new TrainingOptions { Epochs = 3 });
        model = name == "graph" ? ImportedModel.Of(ExportedGraph.Of(model), model.BinSeconds)
            : name.EndsWith("-int", StringComparison.Ordinal) ? Quantizer.Quantize(model, data)
            : model;
        model.TracksInputs = isStabilised;
        model.Steps(data, 0, 45);
        model.TracksInputs = model.Explores = false;
        return model;
    }

    // The inputs are a formula, so that no change to the simulation can alter them.
    private static float[] Predictions(Model model, int bins, bool learn)
    {
        var predictions = new float[2 * bins];
        model.Explores = learn;
        for (var bin = 0; bin < bins; bin++)
        {
            float[] counts =
                [.. Enumerable.Range(0, model.Channels).Select(c => ((bin / 4) + c) % 3 == 0 ? 4 + (bin % 2) : c * bin % 2)];
            model.Predict(counts, predictions.AsSpan(2 * bin, 2));
            if (learn)
            {
                model.Teach([((bin / 4) % 3) - 1, ((bin % 8) - 3.5f) / 4]);
            }
        }

        return predictions;
    }
}
