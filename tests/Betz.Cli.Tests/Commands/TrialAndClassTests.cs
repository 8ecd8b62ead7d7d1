using System.Text.Json;
using System.Text.Json.Nodes;
using Betz.Recordings;

namespace Betz.Cli.Tests.Commands;

public sealed class TrialAndClassTests : IDisposable
{
    private const int TrialBins = 70;

    // Sixty trials of three classes, of which the last nine or ten are the test part, in each layout that has labels by trial.
    private const string LabelledTrials = """
        import os, sys, h5py, numpy as np, scipy.io
        os.chdir(sys.argv[1])
        rng = np.random.default_rng(0)
        y = np.tile([0, 1, 2], 20)
        words = np.array(["left", "middle", "right"])[y]
        x = rng.poisson(0.5 + 2 * np.eye(3, 5)[y][:, None, :] * np.ones((1, 12, 1)))
        np.savez("numbers.npz", X=x, y=y, bin_seconds=0.05)
        np.savez("words.npz", spikes=np.asfortranarray(x), y=words, time=np.arange(12) * 0.05 - 0.2)
        np.savez("channels_first.npz", spikes=x.transpose(0, 2, 1), y=y, time=np.arange(12) * 0.05)
        scipy.io.savemat("trials_last.mat", dict(spikes=x.transpose(2, 1, 0), y=words.astype(object), snr=np.arange(5), dt=0.05))
        rows = x.reshape(-1, 5)
        np.savez("vector.npz", spikes=rows, y=y, trial=np.repeat(np.arange(60), 12), lfp=np.ones((720, 5, 4)), bin_seconds=0.05)
        trial = np.array([(x[n, :12 - (n > 56)], words[n]) for n in range(60)], dtype=[("spikes", "O"), ("y", "O")])
        scipy.io.savemat("struct.mat", dict(trial=trial, dt=0.05))
        with h5py.File("table.nwb", "w") as file:
            file.attrs["nwb_version"] = "2.5.0"
            starts = 1 + np.arange(60.0)
            times = [np.repeat((starts[:, None] + 0.05 * np.arange(12) + 0.02).ravel(), x[:, :, c].ravel()) for c in range(5)]
            file["units/spike_times"], file["units/id"] = np.concatenate(times), np.arange(5)
            file["units/spike_times_index"] = np.cumsum([len(unit) for unit in times])
            file["intervals/trials/start_time"], file["intervals/trials/stop_time"] = starts, starts + 0.6
            file["intervals/trials/y"] = words.astype(h5py.string_dtype())
        """;

    private static readonly Recording Day = Simulated.Recording(3000);
    private static readonly string[] Wiener = ["--decoder", "wiener"];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Text_labels_are_decoded_counted_drawn_and_remembered()
    {
        var path = Table("side", bin => Side(bin) ? "<right>" : "left");
        Assert.Contains("--classes", Cli.Refusal("train", path, "--targets", "side"));
        string[] outputs = ["-o", folder["m.betz"], "--report", folder["r.html"], "--figures", folder["figures"]];
        var test = Train(path, ["--targets", "side", "--classes", .. outputs])["test"]!;

        var rights = Enumerable.Range(2550, 450).Count(Side);
        var confusion = test["confusion"].Deserialize<int[][]>()!;
        Assert.Equal(["<right>", "left"], test["classes"].Deserialize<string[]>()!);
        Assert.Equal([rights, 450 - rights], confusion.Select(row => row.Sum()));
        Assert.Equal((confusion[0][0] + confusion[1][1]) / 450.0, (double)test["accuracy"]!);
        Assert.Equal(Math.Max(rights, 450 - rights) / 450.0, (double)test["chance"]!);
        Assert.InRange((double)test["accuracy"]!, 0.8, 1);
        Assert.Contains("&lt;right&gt;", File.ReadAllText(folder["r.html"]));

        var decoded = Cli.Text("decode", folder["m.betz"], path, "--part", "test", "--with-targets").TrimEnd().Split('\n');
        Assert.EndsWith(",class,true_class", decoded[0]);
        Assert.Equal(confusion[0][1], decoded.Count(row => row.EndsWith(",left,<right>", StringComparison.Ordinal)));
        Assert.Contains($"<right>,left,{confusion[0][1]}", File.ReadAllLines(folder["figures/01-confusion.csv"]));

        // A later file has the classes in another order of appearance, and one that the model never saw.
        var later = Table("side", bin => bin < 100 ? "up" : Side(bin) ? "<right>" : "left");
        var again = Cli.Json("eval", folder["m.betz"], later, "--part", "test");
        Assert.Equal((double)test["accuracy"]!, (double)again["score"]!["accuracy"]!);
        Assert.Contains("labelled up", again["warnings"]!.ToJsonString());
    }

    [Fact]
    public void Converted_classes_are_matched_by_name_and_a_rare_or_untaught_one_is_no_obstacle()
    {
        var first = Table("side", bin => bin == 7 ? "a rare one" : bin > 2990 ? "late" : Side(bin) ? "right" : "left");
        Cli.Json("convert", first, "--inputs", "ch*", "--targets", "side", "--classes", "-o", folder["a.npz"]);
        var trained = Cli.Json(["train", folder["a.npz"], "--classes", "-o", folder["m.betz"], .. Wiener]);
        Assert.Contains("no bin of late", trained["warnings"]!.ToJsonString());

        var second = Table("side", bin => Side(bin) ? "right" : "left");
        Cli.Json("convert", second, "--inputs", "ch*", "--targets", "side", "--classes", "-o", folder["b.npz"]);
        Assert.InRange((double)Cli.Json("eval", folder["m.betz"], folder["b.npz"])["score"]!["accuracy"]!, 0.8, 1);
    }

    [Fact]
    public void Labels_that_would_be_regressed_get_a_warning_and_measurements_are_no_classes()
    {
        var path = Table("side", bin => Side(bin) ? "7" : "2");
        Assert.Contains("--classes", Train(path, "--targets", "side")["warnings"]!.ToJsonString());
        Assert.Empty(Train(path, "--targets", "side", "--classes")["warnings"]!.AsArray());
        Assert.Empty(Train(path, "--targets", "vx")["warnings"]!.AsArray());
        Assert.Contains("too many", Cli.Refusal("train", path, "--targets", "vx", "--classes"));
        Assert.Contains("one column of labels", Cli.Refusal("train", path, "--targets", "vx,vy", "--classes"));
    }

    [TheoryNeeding(Need.Python)]
    [InlineData("numbers.npz", "y")]
    [InlineData("words.npz", "y")]
    [InlineData("channels_first.npz", "y")]
    [InlineData("trials_last.mat", "y")]
    [InlineData("vector.npz", "y")]
    [InlineData("numbers.npz", "y", "kalman")]
    [InlineData("struct.mat", "trial.y")]
    [InlineData("table.nwb", "y")]
    public void A_label_for_each_trial_is_scored_by_trial(string file, string labels, string decoder = "wiener")
    {
        ChildProcess.Python(LabelledTrials, folder.Root);
        var test = Cli.Json("train", folder[file], "--targets", labels, "--classes", "--decoder", decoder)["test"]!;
        Assert.Equal("trials", (string?)test["counted"]);
        var trials = test["trials"]!.AsArray().Select(trial => (int)trial!["trial"]!).ToList();
        Assert.Equal(Enumerable.Range(trials[0], 61 - trials[0]), trials);
        Assert.InRange(trials.Count, 9, 10);
        Assert.InRange((double)test["r2"]!, 0.3, 1);
        Assert.Equal([[3, 0, 0], [0, 3, 0], [0, 0, trials.Count - 6]], test["confusion"].Deserialize<int[][]>()!);
    }

    [Theory]
    [InlineData("trial", "")]
    [InlineData("reach", "--trials=reach")]
    public void A_column_of_trials_keeps_them_whole_and_gives_each_a_score(string column, string option)
    {
        var path = Table(column, bin => bin % TrialBins == 69 ? "" : $"T{bin / TrialBins}");
        string[] options = option.Length > 0 ? [option] : [];
        var test = Cli.Json(["train", path, "-o", folder["m.betz"], .. Wiener, .. options])["test"]!;
        Assert.Equal(3000 - (36 * TrialBins), (int)test["bins"]!);

        var decoded = Cli.Text("decode", folder["m.betz"], path).Split('\n')[1..].Skip(38 * TrialBins).Take(69).ToArray();
        var expected = Enumerable.Range(0, 2).Average(axis => R2(
            [.. Enumerable.Range(38 * TrialBins, 69).Select(bin => (double)Day.Target(bin)[axis])],
            [.. decoded.Select(row => JsonSerializer.Deserialize<double>(row.Split(',')[1 + axis]))]));
        Assert.Equal(expected, (double)test["trials"]!.AsArray().Single(trial => (int)trial!["trial"]! == 39)!["r2"]!, 1e-4);
        Assert.Null(Train(path, "--trials", "none")["test"]!["trials"]);

        Cli.Json(["convert", path, "-o", folder["c.npz"], .. options]);
        Assert.Equal(test.ToJsonString(), Cli.Json(["train", folder["c.npz"], .. Wiener])["test"]!.ToJsonString());
    }

    [Theory]
    [InlineData("eval_mask", "1", "0", "")]
    [InlineData("good", "T", "F", "--mask=good")]
    [InlineData("good", "True", "False", "--mask=good")]
    public void Bins_that_a_mask_leaves_out_neither_teach_nor_count(string column, string yes, string no, string option)
    {
        var spoiled = Day.Changed(target: (bin, _, value) => bin % 100 < 20 ? 50 : value);
        var path = Table(column, bin => bin % 100 < 20 ? no : yes, spoiled);
        var test = Cli.Json(["train", path, .. Wiener, .. option.Length > 0 ? (string[])[option] : []])["test"]!;
        Assert.Equal(370, (int)test["bins"]!);
        Assert.InRange((double)test["r2"]!, 0.6, 1);
        Assert.InRange((double)Train(path, "--mask", "none")["test"]!["r2"]!, -1, 0.1);
    }

    [FactNeeding(Need.Python)]
    public void Fold_scores_are_those_of_ridge_regression_in_NumPy()
    {
        const string script = """
            import json, sys, numpy as np
            data = np.genfromtxt(sys.argv[1], delimiter=",", skip_header=1)
            x, y, trial = data[:, 1:25], data[:, 25:27], data[:, 27]
            scores = []
            for fold in range(4):
                held = (trial >= 43 * fold // 4) & (trial < 43 * (fold + 1) // 4)
                rest = np.flatnonzero(~held)
                train = rest[trial[rest] < trial[rest[int(0.85 * len(rest))]]]
                spread = x[train].std(0)
                z = np.c_[(x - x[train].mean(0)) / (spread + 0.2 * spread.mean()), np.ones(len(x))]
                gram, mean = z[train].T @ z[train], y[train].mean(0)
                weights = np.linalg.solve(gram + 0.5 * np.trace(gram) / 25 * np.eye(25), z[train].T @ (y[train] - mean))
                misses, scatter = ((y[held] - mean - z[held] @ weights) ** 2).sum(0), y[held].var(0) * held.sum()
                scores.append([np.mean(1 - misses / scatter), 1 - misses.sum() / scatter.sum()])
            print(json.dumps(scores))
            """;
        var path = Table("trial", bin => $"{bin / TrialBins}", Day.Changed(target: (_, axis, value) => (1 + (3 * axis)) * value));
        string[] options = ["--folds", "4", "--set", "history=50ms", "--set", "ridge=0.5"];
        var expected = JsonSerializer.Deserialize<double[][]>(ChildProcess.Python(script, path))!;
        var folds = Train(path, options)["folds"]!.AsArray();
        Assert.Equal(
            expected.SelectMany(pair => pair),
            folds.SelectMany(fold => new[] { (double)fold!["r2"]!, (double)fold["r2_weighted"]! }),
            (a, b) => Math.Abs(a - b) < 1e-4);

        options = ["--folds", "4", "--set", "wiener.history=50ms", "--set", "wiener.ridge=0.5"];
        var compared = Cli.Json(["compare", path, "--decoders", "wiener", "--seeds", "1", .. options])["decoders"]![0]!;
        Assert.Equal(expected.Average(pair => pair[0]), (double)compared["r2"]!, 1e-4);
        Assert.Contains("only 43 trials", Cli.Refusal(["train", path, "--folds", "44", .. Wiener]));
    }

    private static bool Side(int bin) => Day.Target(bin)[0] > 0;

    private static double R2(double[] truth, double[] decoded) =>
        1 - (truth.Zip(decoded, (a, b) => (a - b) * (a - b)).Sum() / truth.Sum(value => Math.Pow(value - truth.Average(), 2)));

    private static JsonNode Train(string path, params string[] options) =>
        Cli.Json(["train", path, "--inputs", "ch*", .. Wiener, .. options]);

    /// <summary>A simulated day with one more column.</summary>
    private string Table(string column, Func<int, string> cell, Recording? day = null)
    {
        var lines = File.ReadAllLines((day ?? Day).WriteCsv(folder["day.csv"]));
        lines[0] = $"{string.Join(',', lines[0].Split(',')[..^2])},vx,vy";
        File.WriteAllLines(folder["day.csv"], lines.Select((line, row) => $"{line},{(row == 0 ? column : cell(row - 1))}"));
        return folder["day.csv"];
    }
}
