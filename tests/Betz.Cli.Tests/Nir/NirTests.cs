using Betz.Formats;
using Betz.Models;
using static Betz.Cli.Tests.Nir.NirFiles;

namespace Betz.Cli.Tests.Nir;

public sealed class NirTests : IDisposable
{
    private const string Loop = "in>lif lif>back back>lif lif>out";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Loop)]
    [InlineData("lif>out back>lif lif>back in>lif")]
    public void A_cycle_delays_by_one_step(string edges)
    {
        // v is 1, 1.5 (fires), −1, 0.5, 1.25 (fires), −1.
        var model = ModelFile.Read(Write(folder["g.nir"], Recurrent(), edges));
        Assert.Equal([0, 1, 0, 0, 1, 0], Run(model, 1, 1, 1, 1, 1, 1));
    }

    [Fact]
    public void Branches_add_up_within_a_step_and_nothing_is_scaled()
    {
        var nodes = Recurrent();
        nodes["lif"] = Halving("LI");
        var model = ModelFile.Read(Write(folder["g.nir"], nodes, "in>lif lif>back back>out in>out"));
        model.TracksInputs = true;
        Assert.Equal([-8, -8, -6], Run(model, 8, 0, 2));
    }

    [Fact]
    public void A_checkpoint_continues_in_mid_stream_and_a_reset_starts_again()
    {
        var model = ModelFile.Read(Write(folder["g.nir"], Recurrent(), Loop));
        Run(model, 1, 1);
        model.Save(folder["g.betz"]);
        var loaded = ModelFile.Read(folder["g.betz"]).Clone();
        Assert.Equal([0, 0, 1], Run(loaded, 1, 1, 1));
        loaded.Reset();
        Assert.Equal([0, 1], Run(loaded, 1, 1));
    }

    [Fact]
    public void A_graph_takes_no_time_step_from_a_table_that_has_none()
    {
        File.WriteAllLines(folder["rates.csv"], ["rate", "0.5", "1.5", "0.25"]);
        string[] decode =
            ["decode", Write(folder["g.nir"], Recurrent(), Loop, dt: null), folder["rates.csv"], "--inputs", "rate"];
        Assert.Contains("Give --bin", Cli.Refusal(decode), StringComparison.Ordinal);
        Cli.Text([.. decode, "--bin", "1s"]);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1e-4)]
    public void A_graph_of_snnTorch_takes_one_of_its_steps_for_each_bin(double? dt)
    {
        var nodes = Recurrent();
        nodes["lif"] = Node("LIF", ("tau", 2e-4f), ("r", 2f), ("v_leak", 0f), ("v_threshold", 1.1f));
        File.WriteAllLines(folder["day.csv"], ["time,ch1", .. Enumerable.Range(0, 6).Select(bin => $"{50 * bin}e-3,1")]);
        var rows = Cli.Text("decode", Write(folder["g.nir"], nodes, Loop, dt), folder["day.csv"], "--inputs", "ch1").Trim();
        Assert.Equal(["0", "1", "0", "0", "1", "0"], rows.Split('\n').Skip(1).Select(row => row.Split(',')[1].Trim()));
    }

    [Fact]
    public void A_flattened_input_is_scaled_and_filtered_twice_and_single_values_stand_for_all()
    {
        var nodes = new PureHDF.H5Group
        {
            ["in"] = Node("Input", ("shape", new long[] { 2, 2 })),
            ["flat"] = Node("Flatten", ("start_dim", 0), ("end_dim", -1)),
            ["scale"] = Node("Scale", ("scale", new float[] { 1, 2, 3, 4 })),
            ["cuba"] = Node("CubaLI", ("tau_syn", 2f), ("tau_mem", 2f), ("w_in", 2f), ("r", 2f), ("v_leak", 0f)),
            ["out"] = End("Output", 4),
        };
        var model = ModelFile.Read(Write(folder["g.nir"], nodes, "in>flat flat>scale scale>cuba cuba>out"));
        model.Save(folder["g.betz"]);
        ModelFile.WriteNir(model, folder["again.nir"]);

        // After an impulse, I is 1, 1/2, 1/4 and v is 1, 1, 3/4.
        foreach (var opened in new[] { model, ModelFile.Read(folder["g.betz"]), ModelFile.Read(folder["again.nir"]) })
        {
            var output = new float[4];
            Array.ForEach([1f, 0, 0], value => opened.Predict([value, value, value, value], output));
            Assert.Equal([0.75f, 1.5f, 2.25f, 3], output);
        }
    }

    [Fact]
    public void A_step_allocates_nothing()
    {
        var (model, output) = (ModelFile.Read(Write(folder["g.nir"], Recurrent(), Loop)), new float[1]);
        float[] input = [1];
        model.Predict(input, output);
        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var step = 0; step < 20; step++)
        {
            model.Predict(input, output);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [InlineData("'lif' to 'nowhere' ends at", $"{Loop} lif>nowhere")]
    [InlineData("'in' to 'lif' is listed twice", $"{Loop} in>lif")]
    [InlineData("'back' to 'in' enters", $"{Loop} back>in")]
    [InlineData("'out' to 'lif' leaves", $"{Loop} out>lif")]
    [InlineData("cycle through 'back'", $"{Loop} back>back")]
    [InlineData("to the node 'out'", "in>lif lif>back")]
    public void Faulty_wiring_is_refused_by_name(string cause, string edges) =>
        Assert.Contains(cause, Refusal(Write(folder["g.nir"], Recurrent(), edges)), StringComparison.Ordinal);

    [Fact]
    public void A_faulty_node_is_refused_by_name()
    {
        (string Cause, PureHDF.H5Group Node)[] faults =
        [
            ("'back' has the type Conv2d", Node("Conv2d")),
            ("'back' has no matrix 'weight'", Node("Linear")),
            ("'back' has no numbers 'tau'", Node("LI")),
            ("'back' has a 'weight' that is not finite", Linear(1, 1, float.NaN)),
            ("'back' brings 1 values where 2", Linear(1, 2, 1, 1)),
            ("'back' has a 'tau' that is not positive", Node("LI", ("tau", 0f), ("r", 1f), ("v_leak", 0f))),
            ("'back' has a 'tau' of 100ms", Node("LI", ("tau", 0.1f), ("r", 1f), ("v_leak", 0f))),
        ];
        Assert.All(faults, fault =>
        {
            var nodes = Recurrent();
            nodes["back"] = fault.Node;
            Assert.Contains(fault.Cause, Refusal(Write(folder["g.nir"], nodes, Loop)), StringComparison.Ordinal);
        });
    }

    [Fact]
    public void Without_dt_a_graph_steps_by_the_recording_and_it_never_learns()
    {
        var nodes = Recurrent();
        nodes["lif"] = Node("LIF", ("tau", 0.02f), ("r", 2f), ("v_leak", 0f), ("v_threshold", 1.1f));
        var (graph, data) = (Write(folder["g.nir"], nodes, Loop, dt: null), folder["d.csv"]);
        File.WriteAllLines(data, ["time,x,y", .. Enumerable.Range(0, 30).Select(bin => $"{bin}e-2,1,{(bin % 3 == 1 ? 1 : 0)}")]);
        string[] columns = ["--inputs", "x", "--targets", "y"];
        Assert.Equal(1, (double)Cli.Json(["eval", graph, data, .. columns])["score"]!["r2"]!);
        Assert.Equal(31, Cli.Text(["decode", graph, data, .. columns]).Trim().Split('\n').Length);
        var stepless = Assert.Throws<InvalidInputException>(() => ModelFile.Read(graph));
        Assert.Contains("'dt'", stepless.Message, StringComparison.Ordinal);
        Assert.Contains("cannot be trained", Cli.Refusal(["train", data, "--from", graph, .. columns]), StringComparison.Ordinal);
        Assert.All(["inputs", "targets", "reward"], from => Cli.Refusal(["eval", graph, data, "--adapt", from, .. columns]));
    }

    private static string Refusal(string graph) => Cli.Refusal("eval", graph, "unread.csv");

    private static float[] Run(Model model, params float[] inputs)
    {
        var outputs = new float[inputs.Length];
        for (var bin = 0; bin < inputs.Length; bin++)
        {
            model.Predict(inputs.AsSpan(bin, 1), outputs.AsSpan(bin, 1));
        }

        return outputs;
    }
}
