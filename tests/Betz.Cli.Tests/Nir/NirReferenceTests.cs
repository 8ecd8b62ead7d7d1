using System.Text.Json;
using System.Text.Json.Nodes;
using Betz.Formats;

namespace Betz.Cli.Tests.Nir;

/// <summary>Graphs that other tools wrote, against NeuroBench's own figures and a stepper in NumPy.</summary>
public class NirReferenceTests
{
    // Each network is wired by hand, so nothing here shares the importer's idea of order or delay.
    private const string Stepper = """
        import json, sys, h5py, numpy as np
        nodes, dt = h5py.File(sys.argv[1])["node/nodes"], float(sys.argv[2])
        P = {name: {key: node[key][()] for key in node} for name, node in nodes.items()}
        v, i = dict.fromkeys(P, 0.0), dict.fromkeys(P, 0.0)
        def dense(name, x):
            return P[name]["weight"] @ x + P[name].get("bias", 0)
        def cell(name, x):
            p = P[name]
            if "tau_syn" in p:
                x = i[name] = (1 - dt / p["tau_syn"]) * i[name] + dt / p["tau_syn"] * p["w_in"] * x
            share = dt / p.get("tau", p.get("tau_mem"))
            v[name] = (1 - share) * v[name] + share * (p["v_leak"] + p["r"] * x)
            if "v_threshold" not in p:
                return v[name]
            fired = v[name] > p["v_threshold"]
            v[name] = np.where(fired, p.get("v_reset", 0), v[name])
            return 1.0 * fired
        inputs = 1.0 * (np.random.default_rng(0).random((300, P["input"]["shape"][0])) < 0.2)
        outputs, hidden = [], np.zeros(38)
        for x in inputs:
            if "fc1" in P:
                hidden = cell("lif1.lif", dense("fc1", x) + dense("lif1.w_rec", hidden))
                outputs.append(cell("lif2", dense("fc2", hidden)))
            elif "li" in P:
                outputs.append(cell("li", dense("linear_1", cell("lif", dense("linear", x)))))
            else:
                outputs.append(cell("1", dense("0", x)))
        print(json.dumps([inputs.tolist(), np.array(outputs).tolist()]))
        """;

    [TheoryNeeding(Need.Shared | Need.Python)]
    [InlineData("formats/nir/lif_norse.nir", 1e-4)]
    [InlineData("formats/nir/braille_noDelay_bias_zero.nir", 1e-4)]
    [InlineData("golden/neurobench_snn2.nir", 4e-3)]
    public void Outputs_are_those_of_NumPy(string file, double dt)
    {
        var path = Paths.Shared($"data/{file}");
        var reference =
            JsonSerializer.Deserialize<float[][][]>(ChildProcess.Python(Stepper, path, JsonSerializer.Serialize(dt)))!;
        var model = ModelFile.Read(path, dt);
        var output = new float[model.Outputs];
        Assert.Contains(reference[1], row => row.Any(value => value != 0));
        foreach (var (input, expected) in reference[0].Zip(reference[1]))
        {
            model.Predict(input, output);
            Assert.Equal(expected, output, (a, b) => Math.Abs(a - b) < 1e-4);
        }
    }

    [FactNeeding(Need.Shared)]
    public void SNN2_scores_as_it_does_in_NeuroBench()
    {
        var golden = JsonNode.Parse(File.ReadAllText(Paths.Shared("data/golden/neurobench.json")))!["snn2_on_test"]!;
        var json = Cli.Json(
            "eval", Paths.Shared("data/golden/neurobench_snn2.nir"), Paths.Shared("data/layouts/indy_layout.mat"),
            "--protocol", "neurobench", "--part", "test");
        var (cost, operations) = (json["cost"]!, golden["SynapticOperations"]!);
        Assert.Equal((double)golden["R2"]!, (double)json["score"]!["r2"]!, 0.002);
        Assert.Equal((double)golden["ActivationSparsity"]!, (double)cost["activation_sparsity"]!, 0.0005);
        Assert.Equal((double)golden["ConnectionSparsity"]!, (double)cost["connection_sparsity"]!);
        Assert.Equal(1, (double)cost["acs"]! / (double)operations["Effective_ACs"]!, 0.005);
        Assert.Equal((double)operations["Effective_MACs"]!, (double)cost["macs"]!);
        Assert.Equal((double)operations["Dense"]!, (double)cost["dense_ops"]!);

        // Beside the weights NeuroBench has 48 bytes. Here a neuron has a membrane, and five constants (LIF) or three (LI).
        const int ownBuffers = sizeof(float) * ((50 * 6) + (2 * 4));
        Assert.Equal((long)golden["Footprint"]! - 48, (long)cost["footprint_bytes"]! - ownBuffers);
    }
}
