using Betz.Recordings;
using Betz.Simulation.Protocol;
using Betz.Studies.Experiments;
using Betz.Studies.Experiments.Costs;
using Betz.Studies.Experiments.Listing;
using Betz.Studies.Experiments.Recorded;
using Betz.Studies.Trials;

namespace Betz.Studies.Tests;

public sealed class PaperStudyTests
{
    private const string SmallHebbian = "hebbian.hidden=32,16 hebbian.fast_rate=5e-4";

    private static readonly Recording Day = Simulated.Recording(1500);
    private static readonly StudyRequest OneDay = new([new NamedRecording("day", "day.csv", Day)], [0]) { Epochs = 2 };
    private static readonly StudyRequest InTheLoop = new([], [0]) { Reaches = 10, Epochs = 1 };

    [Fact]
    public void Decoders_that_learn_beat_one_that_does_not()
    {
        var r2 = Run("decoders", OneDay, "wiener,hebbian", $"{SmallHebbian} hebbian.updates=frozen")("r2");
        Assert.True(r2[0] > 0.5 && r2[1] < 0.1, string.Join(' ', r2));
    }

    [Fact]
    public void Each_seed_tests_on_another_fifth()
    {
        var findings = Findings("splits", OneDay with { Seeds = [0, 1, 2] }, "wiener");
        var r2 = Cells(findings, "r2")[0].Sample!;
        Assert.True(r2.Sem > 0 && r2.Mean > 0.5);
    }

    [Fact]
    public void A_new_split_holds_every_bin_once_and_restarts_at_its_seams()
    {
        var numbered = Day.Changed(target: (bin, _, _) => bin);
        foreach (var view in Enumerable.Range(0, 20).Select(seed => numbered.Resplit(seed)))
        {
            var order = Enumerable.Range(0, view.Bins).Select(bin => (int)view.Target(bin)[0]).ToList();
            Assert.Equal(Enumerable.Range(0, 1500), order.Order());
            Assert.Equal(Split.ByShares(1500, 60, 20, 20), view.Split);
            Assert.Equal(Enumerable.Range(1200, 300), order[900..1200]);
            Assert.Equal(Enumerable.Range(1, 1499).Where(at => order[at] != order[at - 1] + 1), view.Restarts);
        }
    }

    [Fact]
    public void Wider_bins_sum_inputs_average_targets_and_span_no_gap()
    {
        float[] values = [1, 2, 3, 4, 5, 6, 7];
        var wide = new Recording(values, 1, values, 1, 0.01) { Restarts = [3], Split = Split.ByShares(7, 1, 0, 0) }.Widened(2);
        Assert.Equal([(3, 1.5f), (7, float.NaN), (11, 5.5f)],
            Enumerable.Range(0, wide.Bins).Select(bin => ((int)wide.Input(bin)[0], wide.Target(bin)[0])));
        Assert.Equal((2, 0.02), (wide.Restarts.Single(), wide.BinSeconds));
    }

    [Theory]
    [InlineData("bin-width", "wiener", "", 4)]
    [InlineData("sensitivity", null, SmallHebbian, 13)]
    public void Every_condition_is_a_run_of_its_own(string study, string? decoders, string settings, int conditions)
    {
        var r = Run(study, OneDay, decoders, settings)("r");
        Assert.Equal(conditions, r.Where(double.IsFinite).Distinct().Count());
        Assert.True(r[0] > 0.5, $"{r[0]}");
    }

    [Fact]
    public void A_single_pass_gains_from_more_of_the_recording()
    {
        var r2 = Run("single-pass", OneDay, "hebbian,gru", $"{SmallHebbian} gru.hidden=16")("r2");
        Assert.True(r2[0] > r2[4] + 0.1 && r2[5] > r2[9], string.Join(' ', r2));
    }

    [Fact]
    public void The_ablation_of_all_learning_learns_nothing()
    {
        var findings = Findings("ablations", OneDay, null, SmallHebbian);
        var r2 = Cells(findings, "condition").Zip(Cells(findings, "r2"))
            .ToDictionary(row => row.First.Text, row => row.Second.Sample!.Mean);
        Assert.True(r2["unchanged"] > 0.3 && r2["updates=frozen"] < 0.1, string.Join(' ', r2));
    }

    [Fact]
    public void An_untuned_area_decodes_nothing()
    {
        using var folder = new ScratchFolder();
        var file = Day.Changed(input: (bin, channel, count) => channel < 12 ? count : bin % 2).WriteCsv(folder["day.csv"]);
        var request = new StudyRequest([new NamedRecording("day", file, Day)], [0])
        {
            Data = new() { Inputs = "ch*", Targets = "output_*" },
        };
        var r2 = Run("areas", request with { Groups = ["A=1-12", "B=13-24"] }, "wiener")("r2");
        Assert.True(r2[0] > 0.3 && r2[1] < 0.05 && r2[2] > 0.3, string.Join(' ', r2));
        Assert.Contains("`Group: M1=1-96`",
            Assert.Throws<InvalidInputException>(() => Run("areas", request)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Only_targets_mend_a_day_on_which_the_movement_is_reversed()
    {
        var later = new NamedRecording("later", "later.csv", Day.Changed(target: (_, _, value) => -value));

        // The guard would doubt reversed labels for longer than this short day lasts.
        var request = OneDay with { Recordings = [OneDay.Recordings[0], later], Guard = Running.Guard.Off };
        var column = Run("days", request, "cascade", "cascade.preset=small");
        var (r2, control) = (column("then_frozen_r2"), column("control_r2"));
        Assert.True(r2[0] < 0 && r2[1] < 0 && r2[2] > 0.3, string.Join(' ', r2));
        Assert.True(double.IsNaN(control[0]) && control[2] < r2[2]);
        Assert.Throws<InvalidInputException>(() => Run("days", OneDay));
    }

    [Fact]
    public void Learning_in_the_last_layer_costs_less_than_in_all()
    {
        var accesses = Run("learning-cost", OneDay with { Epochs = 1 }, "dsnn-banditron,dsnn-agrel")("learning_accesses");
        Assert.InRange(accesses[0], 1, accesses[1] / 4);
        Assert.Throws<InvalidInputException>(() => Run("learning-cost", OneDay, "wiener"));
    }

    [Fact]
    public void Memory_grows_with_the_sequence_only_under_backpropagation()
    {
        var findings = MemoryStudy.Run(InTheLoop, (16, 20), [20, 420], [16]);
        var (online, backward) = (Cells(findings, "hebbian_bytes"), Cells(findings, "bptt_bytes"));
        Assert.InRange(online[1].Number!.Value / online[0].Number!.Value, 0.9, 1.1);
        Assert.True(backward[1].Number - backward[0].Number > 400 * (96 + 16 + 8) * sizeof(float));
    }

    [Fact]
    public void A_frozen_copy_suffers_more_the_more_neurons_are_remapped()
    {
        var frozen = Run("disruptions", InTheLoop, "cascade", "cascade.hidden=32,16 cascade.latents=8")("frozen_s");
        Assert.True(frozen.Length == 9 && frozen[2] > 1.5 * frozen[0], string.Join(' ', frozen));
    }

    [Fact]
    public void From_scratch_a_learner_beats_its_untuned_control()
    {
        var column = Run("scratch", InTheLoop, "cascade", "cascade.hidden=32,16");
        Assert.True(column("learned_s")[0] < column("untuned_s")[0] / 2);
    }

    [Fact]
    public void The_linear_decoder_steers_with_noise_and_without()
    {
        var column = Run("noise", InTheLoop with { Reaches = 20 }, "wiener");
        Assert.NotEqual(column("before_s")[0], column("before_s")[1]);
        Assert.True(column("before_s").Max() < column("untuned_s").Min());
    }

    private static Func<string, double[]> Run(string name, StudyRequest request, string? decoders = null, string settings = "")
    {
        var findings = Findings(name, request, decoders, settings);
        return key => [.. Cells(findings, key).Select(cell => cell.Sample!.Mean)];
    }

    private static Findings Findings(string name, StudyRequest request, string? decoders, string settings = "")
    {
        var study = StudyCatalogue.Find(name);
        var findings = study.Run(request with { Decoders = study.Contenders(decoders, DecoderPreset.Pairs(settings)) });
        Assert.Contains("<svg", findings.ToPage("", []).ToHtml(), StringComparison.Ordinal);
        return findings;
    }

    private static List<Cell> Cells(Findings findings, string key)
    {
        var table = findings.Items.OfType<ResultTable>().First();
        return [.. table.Rows.Select(row => row[Array.FindIndex(table.Columns, column => column.Key == key)])];
    }
}
