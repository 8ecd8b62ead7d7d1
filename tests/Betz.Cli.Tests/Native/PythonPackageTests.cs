using Betz.Models;

namespace Betz.Cli.Tests.Native;

public sealed class PythonPackageTests : IDisposable
{
    internal const string Preamble = """
        import copy, ctypes, os, pathlib, pickle, sys, threading, unittest
        import numpy as np
        sys.path.insert(0, sys.argv[1])
        os.chdir(sys.argv[2])
        import betz
        refused = lambda words, kind=betz.InvalidInputError: unittest.TestCase().assertRaisesRegex(kind, words)
        same = np.testing.assert_array_equal
        table = lambda path: np.loadtxt(path, np.float32, delimiter=",", skiprows=1)[:, 1:]
        x, y = np.hsplit(table("data.csv"), [24])

        """;

    private readonly ScratchFolder folder = new();

    public PythonPackageTests() => Simulated.Recording(400).WriteCsv(folder["data.csv"]);

    public void Dispose() => folder.Dispose();

    [TheoryNeeding(Need.Native | Need.Python)]
    [InlineData("cascade", "none")]
    [InlineData("cascade", "inputs")]
    [InlineData("cascade", "targets")]
    [InlineData("hebbian", "targets")]
    [InlineData("banditron", "reward")]
    [InlineData("kalman", "none")]
    public void Predictions_equal_those_of_decode(string decoder, string adapt)
    {
        Cli.Json("train", folder["data.csv"], "--decoder", decoder, "--epochs", "1", "-o", folder["m.betz"]);
        Cli.Json("decode", folder["m.betz"], folder["data.csv"], "--adapt", adapt, "-o", folder["out.csv"]);
        Run($"""
            adapt = "{adapt}"
            model = betz.load("m.betz", adapt=adapt)
            stepped = model.copy()
            together = model.run(x, y) if adapt in ("targets", "reward") else model.predict(x)
            same(together, table("out.csv"))
            for counts, target, expected in zip(x, y, together) if adapt != "reward" else ():
                same(stepped.predict(counts), expected)
                assert adapt != "targets" or stepped.learn(target)
            """);
    }

    [FactNeeding(Need.Native | Need.Python)]
    public void A_rig_s_own_samples_and_late_labels_give_what_decode_gives()
    {
        string[] choice = ["--channels", "13-20,1-9", "--bin", "100ms", "--window", "200ms", "--gain", "2", "--split", "100/0/0"];
        Cli.Json(["train", folder["data.csv"], .. choice, "--epochs", "1", "-o", folder["m.betz"]]);
        Cli.Json("decode", folder["m.betz"], folder["data.csv"], "--adapt", "targets", "--label-delay", "1s", "-o", folder["out.csv"]);
        Run("""
            model = betz.load("m.betz", adapt="targets", raw=True, bin_seconds=0.05, label_delay=1)
            assert (model.channels, model.sample_channels) == (17, 24)
            outputs = []
            for n, counts in enumerate(x):
                outputs.append(model.predict(counts))
                model.learn(y[max(0, n - 15)], sample=n - 15)
            np.testing.assert_allclose(outputs[3::2], table("out.csv"), rtol=1e-3, atol=1e-4)
            same(outputs[3:-1:2], outputs[4::2])
            assert model.samples == len(x) and len(model.flush()) == 0
            model.freeze()
            model.configure(gain=0)
            model.mask([0])
            assert not model.predict(x[:2])[-1].any() and not model.learn(y[0])
            with refused("whole number"):
                model.configure(bin_seconds=0.03)
            """);
    }

    [FactNeeding(Need.Native | Need.Python)]
    public void A_survey_equals_that_of_channels()
    {
        Cli.Json("train", folder["data.csv"], "--decoder", "wiener", "-o", folder["m.betz"]);
        Simulated.Recording(400).Changed((_, c, value) => c == 0 ? 0 : c == 1 ? 5 * value : value).WriteCsv(folder["data.csv"]);
        File.WriteAllText(folder["channels.json"], Cli.Text("channels", folder["m.betz"], folder["data.csv"], "--json"));
        Run("""
            import json
            model = betz.load("m.betz")
            found, printed = model.survey(x, y), json.load(open("channels.json"))["channels"]
            assert [one.state for one in found[:3]] == ["silent", "rate_up", "ok"]
            assert [(one.channel + 1, one.state) for one in found] == [(row["channel"], row["state"]) for row in printed]
            numbers = [[row[key] for key in ("rate_ratio", "tuning_change", "reliance")] for row in printed]
            np.testing.assert_allclose([one[2:] for one in found], np.array(numbers, float), atol=1e-4)
            assert np.isnan([one.tuning_change for one in model.survey(x)]).all()
            with refused("too few"):
                model.survey(x[:3])
            """);
    }

    [FactNeeding(Need.Native | Need.Python)]
    public void The_guard_holds_tells_and_is_overruled()
    {
        Simulated.Recording(3000).WriteCsv(folder["long.csv"]);
        Cli.Json("train", folder["long.csv"], "--epochs", "2", "-o", folder["m.betz"]);
        Run("""
            x, y = np.hsplit(table("long.csv"), [24])
            model = betz.load("m.betz", adapt="targets", guard="hold")
            model.run(x[:1000], y[:1000])
            model.adapt = "targets"
            assert model.samples == 1000 and model.alarms() == [] and not model.accept()
            assert not model.run(0 * x[:60], y[:60])[20:].any() and not model.learn(y[0])
            assert "fallen silent" in model.alarms()[0] and "fallen silent" in model.notices()[0]
            model.run(x[1000:1400], -y[1000:1400])
            assert "contradict" in model.alarms()[0] and model.accept() and model.alarms() == []
            model.configure(guard="off")
            assert model.run(0 * x[:60], y[:60]).all() and model.alarms() == []
            with refused("learning, hold or off"):
                model.configure(guard="on")
            """);
    }

    [FactNeeding(Need.Native | Need.Python)]
    public void The_cursor_teaches_and_a_calibration_block_reports()
    {
        Cli.Json("train", folder["data.csv"], "--epochs", "1", "-o", folder["m.betz"]);
        Run("""
            import time
            model = betz.load("m.betz", adapt="cursor", workspace=[-1, -1, 1, 1])
            model.predict(x[0])
            assert model.point([0, 0], [0.5, 0.5])
            model.predict(x[1])
            assert not model.point([np.nan, 0])
            with refused("coordinates"):
                model.point([0, 0, 0])
            model = betz.load("m.betz", adapt="inputs", guard="off")
            model.recalibrate(30)
            model.run(np.tile(x, (2, 1)), np.tile(y, (2, 1)))
            news, deadline = [], time.monotonic() + 60
            while not any("R²" in text for text in news) and time.monotonic() < deadline:
                news += model.notices()
                time.sleep(0.05)
            assert any("R²" in text for text in news), news
            """);
    }

    [TheoryNeeding(Need.Python)]
    [InlineData("GenuineIntel", 85, "avx2")]
    [InlineData("GenuineIntel", 143, "avx512")]
    [InlineData("AuthenticAMD", 85, "avx512")]
    public void The_library_is_as_wide_as_the_vectors_of_the_tool(string vendor, int model, string expected)
    {
        const string Script = """
            import runpy, sys
            cpus = runpy.run_path(sys.argv[1])
            print(cpus["ranked"](sys.argv[2] + " ".join(cpus["FLAGS"]["avx512"]))[0])
            """;
        var source = Path.Combine(Paths.Repository, "python", "betz", "_cpus.py");
        var cpuinfo = $"vendor_id\t: {vendor}\ncpu family\t: 6\nmodel\t\t: {model}\nflags\t\t: ";
        Assert.Equal(expected, ChildProcess.Python(Script, source, cpuinfo).Trim());
    }

    [FactNeeding(Need.Native | Need.Python)]
    public void Every_decoder_keeps_its_settings_through_the_trimmed_library()
    {
        var models = Catalogue.All.Select(kind => Simulated.Model(kind.Name)).ToList();
        Run($"""
            for name in "{string.Join(' ', models.Select(model => model.DecoderName))}".split():
                betz.create(name, 24, 2, 0.05).save(name)
                assert np.isfinite(betz.load(name).predict(x[:20])).all()
            """);
        Assert.All(models, model => Assert.Equal(model.Settings, Model.Load(folder[model.DecoderName]).Settings));
    }

    [FactNeeding(Need.Native | Need.Python)]
    public void A_decoder_that_looks_ahead_answers_late_by_its_latency()
    {
        Cli.Json("train", folder["data.csv"], "--decoder", "rtnet", "--epochs", "1", "-o", folder["m.betz"]);
        Cli.Json("decode", folder["m.betz"], folder["data.csv"], "-o", folder["out.csv"]);
        Run("""
            model = betz.load("m.betz")
            late = model.latency_bins
            assert late > 0
            same(model.predict(np.vstack([x, np.full((late, 24), np.nan)]))[late:], table("out.csv"))
            """);
    }

    [FactNeeding(Need.Native | Need.Python)]
    public void Training_scores_as_the_tool_does()
    {
        var expected = (double)Cli.Json("train", folder["data.csv"], "--decoder", "wiener")["test"]!["r2"]!;
        Assert.Equal(expected,
            (double)System.Text.Json.Nodes.JsonNode.Parse(Run("print(betz.create('wiener', 24, 2, 0.05).train(x, y))"))!, 4);
    }

    [FactNeeding(Need.Native | Need.Python)]
    public void A_checkpoint_continues_and_its_checksum_is_checked() => Run("""
        model = betz.create("hebbian", 24, 2, 0.05, {"hidden": [16, 8]}, seed=3)
        model.run(x[:200], y[:200])
        path = pathlib.Path("größe.betz")
        model.save(path)
        same(betz.load(path).run(x[200:], y[200:]), model.run(x[200:], y[200:]))
        whole = path.read_bytes()
        path.write_bytes(whole[:-1] + bytes([whole[-1] ^ 1]))
        with refused("größe.*checksum"): betz.load(path)
        """);

    [FactNeeding(Need.Native | Need.Python)]
    public void Type_order_and_stride_do_not_matter() => Run("""
        model = betz.create("cascade", 24, 2, 0.05)
        model.run(x, y)
        expected = model.copy().predict(x)
        assert expected.std() > 0 and expected.dtype == np.float32
        for given in x.astype("u1"), x.astype(">f8"), np.asfortranarray(x), np.repeat(x, 2, 1)[:, ::2], x.tolist():
            same(copy.deepcopy(model).predict(given), expected)
        same(model.copy().predict(np.ma.masked_equal(x.astype(int), 1)), model.copy().predict(np.where(x == 1, np.nan, x)))
        assert model.predict(x[:0]).shape == (0, 2) and model.predict(x[0]).shape == (2,)
        assert not model.learn([np.nan, 0]) and model.learn(y[0]) and not model.learn(y[0])
        """);

    [FactNeeding(Need.Native | Need.Python)]
    public void Threads_take_turns_on_one_model() => Run("""
        shared = betz.create("cascade", 24, 2, 0.05)
        alone = shared.copy()
        threads = [threading.Thread(target=shared.run, args=(x, y)) for _ in range(4)]
        for thread in threads: thread.start()
        for thread in threads: thread.join(); alone.run(x, y)
        same(shared.predict(x), alone.predict(x))
        """);

    [FactNeeding(Need.Native | Need.Python)]
    public void Mistakes_raise_and_leave_the_model_untouched() => Run("""
        with betz.create("cascade", 24, 2, 0.05) as model:
            model.save("before")
            with refused("Transpose"): model.predict(x.T)
            with refused("shape"): model.predict(x.ravel())
            with refused("real numbers", TypeError): model.predict(x * 1j)
            with refused("as many"): model.run(x, y[1:])
            with refused("last bin"): model.learn(y)
            with refused("reward"): model.reward([1, 0])
            with refused("reward"): model.adapt = "reward"
            with refused("zero"): model.save("before\0after")
            with refused("pickled", TypeError): pickle.dumps(model)
            model.save("after")
        assert open("before", "rb").read() == open("after", "rb").read()
        with refused("freed"): model.predict(x)
        with refused("absent.betz"): betz.load("absent.betz")
        with refused("no setting"): betz.create("cascade", 24, 2, 0.05, {"hiden": 3})
        with refused("32 bits"): betz.create("cascade", 2**32 + 24, 2, 0.05)
        rewarded = betz.create("banditron", 24, 2, 0.05, adapt="reward")
        rewarded.predict(x[0])
        with refused("1 for right"): rewarded.reward([2, 0])
        assert rewarded.reward([True, False])
        """);

    private string Run(string script) => ChildProcess.Python(Preamble + script, Needs.PythonSite, folder.Root);
}
