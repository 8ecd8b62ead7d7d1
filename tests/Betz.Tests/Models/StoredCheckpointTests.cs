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
        ["cascade"] = "cascade hidden=12,8 latents=3",
        ["cascade-encoded"] = "cascade hidden=12,8 latents=3 encode=population:3",
        ["hebbian"] = "hebbian hidden=12,8 window=7 fast_rate=2e-3",
        ["hebbian-per-synapse"] = "hebbian hidden=12,8 window=7 fast_rate=2e-3 form=per-synapse",
        ["clsnn"] = "clsnn hidden=12",
        ["decolle"] = "decolle hidden=12",
        ["rsnn"] = "rsnn hidden=12",
        ["eprop"] = "eprop hidden=12",
        ["force"] = "force neurons=16",
        ["kalman"] = "kalman",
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
        ["cascade-int"] = "cascade hidden=12,8 latents=3",
        ["hebbian-int"] = "hebbian hidden=12,8 fast_rate=2e-3",
        ["rsnn-int"] = "rsnn hidden=12",
        ["graph"] = "hebbian hidden=12,8 fast_rate=2e-3 reset=value",
    };

    public static TheoryData<string> Names => [.. Recipes.Keys];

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
        var (path, answers) = (Path.Combine(Folder, $"{name}.betz"), Path.Combine(Folder, $"{name}.txt"));
        if (!File.Exists(path) && Environment.GetEnvironmentVariable("BETZ_ADD_CHECKPOINTS") == "1")
        {
            var made = Make(name);
            made.Save(path);
            File.WriteAllLines(answers, Predictions(made).Select(value => value.ToString(CultureInfo.InvariantCulture)));
        }

        var expected = Array.ConvertAll(File.ReadAllLines(answers), line => float.Parse(line, CultureInfo.InvariantCulture));
        Assert.True(expected.Distinct().Count() > 2, "Predictions that never change would show nothing.");

        // Floats round differently at other vector widths; integers may not.
        var tolerance = name.EndsWith("-int", StringComparison.Ordinal) ? 0 : 1e-3;
        Assert.Equal(expected, Predictions(Model.Load(path)), (a, b) => Math.Abs(a - b) <= tolerance);
    }

    private static Model Make(string name)
    {
        var (data, model) = (Simulated.Recording(1500, channels: Channels), Simulated.Model(Recipes[name], channels: Channels));
        Trainer.Train(model, [data], new TrainingOptions { Epochs = 3 });
        model = name == "graph" ? ImportedModel.Of(ExportedGraph.Of(model), model.BinSeconds)
            : name.EndsWith("-int", StringComparison.Ordinal) ? Quantizer.Quantize(model, data)
            : model;
        model.Steps(data, 0, 45);
        model.Explores = false;
        return model;
    }

    // The inputs are a formula, so that no change to the simulation can alter them.
    private static float[] Predictions(Model model)
    {
        var predictions = new float[2 * Bins];
        for (var bin = 0; bin < Bins; bin++)
        {
            float[] counts =
                [.. Enumerable.Range(0, Channels).Select(c => ((bin / 4) + c) % 3 == 0 ? 4 + (bin % 2) : c * bin % 2)];
            model.Predict(counts, predictions.AsSpan(2 * bin, 2));
        }

        return predictions;
    }
}
