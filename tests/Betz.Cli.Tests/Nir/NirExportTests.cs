using System.Text.Json;
using Betz.Formats;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Cli.Tests.Nir;

public sealed class NirExportTests : IDisposable
{
    private const int Bins = 200;

    // It checks the layout, and then follows the file's edges: a node gives what it gave last to any that comes back to it.
    private const string Stepper = """
        import json, sys, h5py, numpy as np
        file = h5py.File(sys.argv[1])
        def text(data):
            assert tuple(h5py.check_string_dtype(data.dtype)) == ("utf-8", None), data
            return data.asstr()[()]
        assert set(file) == {"version", "node"} and set(file["node"]) == {"type", "nodes", "edges", "metadata"}
        assert text(file["version"]).startswith("1.") and text(file["node/type"]) == "NIRGraph"
        edges, dt = text(file["node/edges"]), file["node/metadata/dt"][()]
        assert edges.ndim == 2 and edges.shape[1] == 2 and dt == 0.05
        arrays = dict(Input="shape", Output="shape", Linear="weight", Affine="weight bias", LI="tau r v_leak",
                      LIF="tau r v_leak v_threshold v_reset", CubaLIF="tau_syn tau_mem w_in r v_leak v_threshold v_reset")
        kind = {name: text(node["type"]) for name, node in file["node/nodes"].items()}
        P = {name: {key: node[key][()] for key in node if key != "type"} for name, node in file["node/nodes"].items()}
        size = {n: int(p["shape"][0]) if "shape" in p else len(p.get("weight", p.get("r"))) for n, p in P.items()}
        for n, p in P.items():
            assert set(p) == set(arrays[kind[n]].split())
            assert all(p[key].shape == (size[n],) for key in set(p) - {"shape", "weight"})
        assert all(size[a] == (P[b]["weight"].shape[1] if "weight" in P[b] else size[b]) for a, b in edges)
        order = [n for n in P if kind[n] == "Input"]
        for n in order:
            order += [b for a, b in edges if a == n and b not in order]
        y, v, i, outputs = {n: np.zeros(size[n]) for n in P}, dict.fromkeys(P, 0.0), dict.fromkeys(P, 0.0), []
        for y[order[0]] in np.array(json.load(open(sys.argv[2]))):
            for n in order[1:]:
                p, x = P[n], sum(y[a] for a, b in edges if b == n)
                if "weight" in p:
                    x = p["weight"] @ x + p.get("bias", 0)
                if "tau_syn" in p:
                    x = i[n] = i[n] + dt / p["tau_syn"] * (p["w_in"] * x - i[n])
                if "r" in p:
                    x = v[n] = v[n] + dt / p.get("tau", p.get("tau_mem")) * (p["v_leak"] - v[n] + p["r"] * x)
                if "v_threshold" in p:
                    x = 1.0 * (x > p["v_threshold"])
                    v[n] = np.where(x, p["v_reset"], v[n])
                y[n] = x
            outputs += [value for n in P if kind[n] == "Output" for value in y[n]]
        print(json.dumps(outputs))
        """;

    // Far from zero mean and unit spread, so that a mistake in the scaling shows.
    private static readonly Recording Day = Simulated.Recording(600).Changed(target: (_, o, value) => (value * (3 + o)) + 20);

    private readonly ScratchFolder folder = new();

    public static TheoryData<string, bool> Networks => new()
    {
        { "hebbian hidden=24,12 reset=value", false },
        { "hebbian hidden=20,10 reset=value reset_value=0.25 recurrent=false", true },
        { "bptt-snn hidden=20,12 reset=value reset_value=-0.2 threshold=0.5", true },
        { "clsnn hidden=20,16 inputs=raw reset=zero weight_gain=2", false },
    };

    public void Dispose() => folder.Dispose();

    [TheoryNeeding(Need.Python)]
    [MemberData(nameof(Networks))]
    public void A_stepper_in_NumPy_gives_the_outputs_of_the_model(string description, bool tracked)
    {
        var expected = Export(description, tracked);
        var inputs = Enumerable.Range(0, Bins).Select(bin => Day.Input(bin).ToArray());
        File.WriteAllText(folder["x.json"], JsonSerializer.Serialize(inputs));
        var outputs = JsonSerializer.Deserialize<float[]>(ChildProcess.Python(Stepper, folder["m.nir"], folder["x.json"]))!;
        Assert.Equal(expected, outputs, Close);
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void Imported_again_it_gives_the_same_outputs(string description, bool tracked)
    {
        var expected = Export(description, tracked);
        var imported = ModelFile.Read(folder["m.nir"]);
        var outputs = imported.Steps(Day, 0, Bins, learn: false);
        Assert.Equal(expected, outputs, Close);

        imported.Save(folder["graph.betz"]);
        Cli.Text("export", folder["graph.betz"], "--format", "nir", "-o", folder["again.nir"]);
        Assert.Equal(outputs, ModelFile.Read(folder["again.nir"]).Steps(Day, 0, Bins, learn: false));
    }

    [Theory]
    [InlineData("hebbian hidden=8,4", "--set reset=value")]
    [InlineData("bptt-snn hidden=8,4", "by subtraction")]
    [InlineData("hebbian hidden=8,4 reset=value beta=1", "do not leak")]
    [InlineData("cascade", "several times")]
    [InlineData("clsnn hidden=8", "inputs=raw")]
    [InlineData("decolle hidden=8 inputs=raw", "reset=zero")]
    [InlineData("gru hidden=4", "gated")]
    [InlineData("dsnn reset=value", "class")]
    [InlineData("kalman", "not a network")]
    public void What_NIR_cannot_express_is_refused_with_the_reason(string description, string reason)
    {
        Simulated.Model(description).Save(folder["m.betz"]);
        var message = Cli.Refusal("export", folder["m.betz"], "--format", "nir", "-o", folder["m.nir"]);
        Assert.Contains(reason, message, StringComparison.Ordinal);
        Assert.False(File.Exists(folder["m.nir"]));
    }

    private static bool Close(float a, float b) => Math.Abs(a - b) < 1e-3;

    private float[] Export(string description, bool tracked)
    {
        var model = Simulated.Model(description);
        Trainer.Train(model, [Day], new TrainingOptions { Epochs = 1 });

        // It stops within a window, where hebbian holds updates apart from its weights.
        model.Steps(Day, 0, 330);
        model.TracksInputs = tracked;
        model.Steps(Day.Changed(input: (_, c, value) => value * (1 + (c % 2))), 330, 420);
        model.Save(folder["m.betz"]);
        Cli.Text("export", folder["m.betz"], "--format", "nir", "-o", folder["m.nir"]);

        model = Model.Load(folder["m.betz"]);
        model.Reset();
        var outputs = model.Steps(Day, 0, Bins, learn: false);
        Assert.True(outputs.Select(value => Math.Round(value, 3)).Distinct().Count() > 50, "The network hardly fires.");
        return outputs;
    }
}
