using System.Globalization;
using Betz.Evaluation;
using Betz.Formats.Writing;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Formats.Tests;

/// <summary>What the tool does with a model and a file, through the library.</summary>
public class ModelOnFileTests : FileTests
{
    private const int LagBins = 4;

    private static readonly DataSelection Lagged = new() { Channels = "13-24,1-8", Lag = Ms(50 * LagBins) };

    [Fact]
    public void A_file_is_read_with_the_selection_that_a_saved_model_remembers()
    {
        var path = Session(600);
        var selection = Lagged with { Bin = Ms(100), Window = Ms(200) };
        Trained(path, selection).Save(Folder["model.betz"]);
        var model = ModelFile.Read(Folder["model.betz"]);

        var expected = RecordingFile.Read(path, selection);
        var recording = RecordingFile.ReadFor(model, path);
        Assert.Equal(InputsOf(expected), InputsOf(recording));
        Assert.Equal(TargetsOf(expected), TargetsOf(recording));
        Assert.Contains("takes 20 channels", Refusal(() => RecordingFile.ReadFor(model, path, new() { Channels = "1-3" })));
    }

    [Theory]
    [InlineData(1500, 0.0)]
    [InlineData(1500, 0.002)]
    [InlineData(17_000, 0.002)]
    public void Joining_predictions_by_time_gives_the_score_of_an_evaluation(int bins, double jitter)
    {
        var path = Session(bins, jitter);
        AssertJoinGivesScore(Trained(path, Lagged), path);
    }

    [Theory]
    [InlineData(LagBins)]
    [InlineData(1)]
    public void A_lag_that_a_converted_file_has_had_is_not_added_again(int appliedBins)
    {
        var path = Session(1500);
        using var converted = new MemoryStream();
        NpzWriter.Write(converted, Train(path, Lagged with { Lag = Ms(50 * appliedBins) }));
        AssertJoinGivesScore(Trained(path, Lagged), Save(converted.ToArray()));
    }

    [Fact]
    public void Time_runs_on_through_the_blocks_of_a_file_with_no_clock()
    {
        var path = Save("ch1,ch2\n" + string.Concat(Enumerable.Repeat("1,2\n", 17_000)));
        var rows = Decode(Simulated.Model("wiener", channels: 2), path, selection: Binned with { Lag = Ms(100) });
        Assert.Equal(Enumerable.Range(2, 17_000).Select(bin => Math.Round(bin * 0.05, 9)), rows.Select(row => row.Time));
    }

    [Fact]
    public void A_model_learns_from_a_file_only_when_asked_to()
    {
        var path = Session(300);
        var selection = new DataSelection { Targets = "vel_x,vel_y" };
        var model = Simulated.Model("cascade");
        var before = Last(Adaptation.None);
        Assert.Equal(before, Last(Adaptation.None));
        Last(Adaptation.Targets);
        Assert.NotEqual(before, Last(Adaptation.None));
        Assert.Contains("cannot learn from reward", Refusal(() => Last(Adaptation.Reward)));

        float[] Last(Adaptation adaptation) => Decode(model, path, adaptation, selection)[^1].Prediction;
    }

    [Fact]
    public void A_model_written_as_a_graph_predicts_as_it_did()
    {
        var recording = Simulated.Recording(400);
        var model = Simulated.Model("hebbian hidden=16,8 reset=value");
        Trainer.Train(model, [recording], new TrainingOptions { Epochs = 1 });
        Assert.True(ModelFile.WriteNir(model, Folder["graph.nir"]) > 2);

        model.Reset();
        var expected = model.Steps(recording, 0, 50, learn: false);
        var actual = ModelFile.Read(Folder["graph.nir"]).Steps(recording, 0, 50, learn: false);
        Assert.True(expected.Distinct().Count() > 10);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 1e-3f));

        Assert.Throws<InvalidInputException>(() => ModelFile.WriteNir(Simulated.Model("kalman"), Folder["none.nir"]));
        Assert.False(File.Exists(Folder["none.nir"]));
    }

    private static void AssertJoinGivesScore(Model model, string path)
    {
        var unlagged = RecordingFile.Read(path);
        var behaviour = Enumerable.Range(0, unlagged.Bins).Where(unlagged.IsValid)
            .ToDictionary(bin => Math.Round(unlagged.TimeOf(bin), 9), bin => unlagged.Target(bin).ToArray());
        var joined = new ScoreKeeper(model.Outputs, 0);
        foreach (var (time, prediction) in Decode(model, path).Where(row => behaviour.ContainsKey(row.Time)))
        {
            joined.Add(behaviour[time], prediction);
        }

        var recording = RecordingFile.ReadFor(model, path);
        var evaluated = Evaluator.Evaluate(model, recording, new() { Part = new BinRange(0, recording.Bins) }).Score;
        Assert.InRange(evaluated.R2, 0.3, 1);
        Assert.Equal(evaluated.R2, joined.ToScore().R2, 9);
    }

    private static List<(double Time, float[] Prediction)> Decode(
        Model model, string path, Adaptation adaptation = Adaptation.None, DataSelection? selection = null)
    {
        List<(double, float[])> rows = [];
        var bins = RecordingFile.Decode(
            model, path, (time, prediction) => rows.Add((Math.Round(time, 9), prediction.ToArray())),
            new() { Adaptation = adaptation }, selection);
        Assert.Equal(rows.Count, bins);
        return rows;
    }

    private static Model Trained(string path, DataSelection selection)
    {
        var (recording, resolved, _, _) = Train(path, selection);
        var model = Model.Create("wiener", recording.Channels, recording.Outputs, recording.BinSeconds);
        Trainer.Train(model, [recording]);
        model.Selection = resolved.ToSettings();
        return model;
    }

    /// <summary>A table on a clock that starts at 100 s, in which the movement follows the counts by the lag.</summary>
    private string Session(int bins, double jitter = 0)
    {
        var source = Simulated.Recording(bins + LagBins);
        var channels = string.Join(',', Enumerable.Range(1, source.Channels).Select(n => $"ch{n}"));
        return Save($"time,{channels},vel_x,vel_y\n{string.Join('\n', Enumerable.Range(0, bins).Select(Row))}\n");

        string Row(int bin)
        {
            float[] values = [.. source.Input(bin + LagBins), .. source.Target(bin)];
            var time = 100 + (bin * 0.05) + (jitter * Math.Sin(bin));
            return string.Create(CultureInfo.InvariantCulture, $"{time:F6},{string.Join(',', values)}");
        }
    }
}
