using Betz.Formats.Choosing;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using CsCheck;
using static Betz.Formats.Tests.MatBytes;
using static Betz.Formats.Tests.NumPyBytes;

namespace Betz.Formats.Tests;

public class SelectionTests : FileTests
{
    private const string Table = "time,unit_1,unit_2,note,vel_x,vel_y\n1.00,1,2,a,10,20\n1.05,3,4,b,30,40\n1.10,5,6,c,50,60\n";

    [Fact]
    public void Evident_files_need_no_options()
    {
        var archive = Train(Save(Archive(("inputs", Grid(3, 2)), ("targets", Grid(1, 3)), ("bin_seconds", Array("", 0.064)))));
        Assert.Equal([0, 1, 100, 101, 200, 201], InputsOf(archive.Recording));
        Assert.Equal([0, 1, 2], TargetsOf(archive.Recording));
        Assert.Equal((0.064, 603), (archive.Recording.BinSeconds, archive.InputTotal));

        var table = Train(Save(Table)).Recording;
        Assert.Equal(["unit_1", "unit_2"], table.ChannelNames);
        Assert.Equal([10, 20, 30, 40, 50, 60], TargetsOf(table));
        Assert.Equal((0.05, 1.1), (table.BinSeconds, table.TimeOf(2)));
    }

    [Fact]
    public void The_longer_axis_is_time_unless_a_clock_says_otherwise()
    {
        var unclocked = RecordingFile.Load(Save(Grid(2, 3)), Binned, null, TargetUse.Ignored);
        Assert.Equal([0, 100, 1, 101, 2, 102], InputsOf(unclocked.Recording));
        Assert.Contains(unclocked.Notes, note => note.Contains("channel x time"));

        var clocked = RecordingFile.Read(Save(Archive(("spikes", Grid(2, 3)), ("t", Array("2,", 0, 0.02)))));
        Assert.Equal((2, 3, 0.02), (clocked.Bins, clocked.Channels, clocked.BinSeconds));
    }

    [Fact]
    public void Unit_slots_are_summed_per_channel()
    {
        var path = Save(MatBytes.File(Cell("c", [2, 2],
            Doubles("", [1, 3], 1, 2, 3), Doubles("", [0, 0]), Doubles("", [3, 1], 10, 20, 30), Doubles("", [0, 0]))));
        Assert.Equal([11, 0, 22, 0, 33, 0], InputsOf(RecordingFile.Read(path, Binned)));
    }

    [Fact]
    public void Spike_times_are_not_taken_for_counts()
    {
        var path = Save(MatBytes.File(Cell("spikes", [2, 1], Doubles("", [1, 3], 0.1, 0.2, 0.3), Doubles("", [1, 2], 0.1, 0.4))));
        Assert.Equal([1, 1, 2, 0, 0, 1], InputsOf(RecordingFile.Read(path, new() { Bin = Ms(200) })));
    }

    [Fact]
    public void Rebinning_sums_inputs_and_averages_targets() => Gen.Select(Gen.Int[1, 5], Gen.Int[6, 30]).Sample(
        (factor, length) =>
        {
            var path = Save(Archive(("inputs", Grid(length, 1)), ("targets", Grid(length, 1)), ("bin_ms", Array("", 10))));
            var recording = Train(path, new() { Bin = Ms(10 * factor) }).Recording;
            var bins = Enumerable.Range(0, length / factor * factor).Select(sample => 100f * sample).Chunk(factor).ToList();
            Assert.Equal(bins.Select(bin => bin.Sum()), InputsOf(recording));
            Assert.Equal(bins.Select(bin => bin.Average()), TargetsOf(recording));
        },
        seed: "0000000000aa", iter: 20, threads: 1);

    [Fact]
    public void A_window_too_long_to_hold_for_all_channels_sums_each_of_them()
    {
        const int Samples = 400_000;
        var path = Save(Archive(("inputs", Grid(Samples + 1, 3)), ("bin_ms", Array("", 1))));
        var recording = RecordingFile.Read(path, new() { Bin = Ms(1), Window = Ms(Samples), Channels = "3,1,2" });
        float Sum(int first, int column) => (float)Enumerable.Range(first, Samples).Sum(row => (100.0 * row) + column);
        Assert.Equal([Sum(0, 2), Sum(0, 0), Sum(0, 1), Sum(1, 2), Sum(1, 0), Sum(1, 1)], InputsOf(recording));
    }

    [Fact]
    public void A_lag_never_reaches_across_a_gap()
    {
        var path = Save("time_ms,ch1,target\n0,1,10\n50,2,20\n100,3,30\n900,4,40\n950,5,50\n");
        var recording = Train(path, new() { Lag = Ms(50), Split = "3/1/1" }).Recording;
        Assert.Equal([20, 30, float.NaN, 50, float.NaN], TargetsOf(recording));
        Assert.Equal([3], recording.Restarts);
        Assert.Equal(4, recording.Split.Test.Start);
    }

    [Fact]
    public void Targets_may_come_from_a_second_file_which_a_model_never_reuses()
    {
        var trained = Train(Save(Grid(4, 3)), Binned with { Targets = Save(Grid(2, 4)), TargetColumns = "2" });
        Assert.Equal([100, 101, 102, 103], TargetsOf(trained.Recording));
        Assert.Contains("second file", Refusal(() => Reuse(trained, Save(Grid(4, 3)), TargetUse.Required)));

        var fromTable = Train(Save(Grid(3, 2)), Binned with { Targets = $"{Save(Table)}:vel_y" });
        Assert.Equal([20, 40, 60], TargetsOf(fromTable.Recording));
    }

    [Fact]
    public void A_star_leaves_out_the_targets_and_the_clock()
    {
        var recording = Train(Save("time,a,b,y\n0,1,2,3\n0.1,4,5,6\n"), new() { Inputs = "*", Targets = "y" }).Recording;
        Assert.Equal(["a", "b"], recording.ChannelNames);
    }

    [Fact]
    public void A_remembered_subset_applies_only_where_it_fits()
    {
        var path = Save(Archive(("rates", Grid(9, 4)), ("vel", Grid(9, 3))));
        var model = Train(path, Binned with { Channels = "3-4", TargetColumns = "2" });
        Assert.Equal([2, 3], Reuse(model, Save(Grid(9, 4)), TargetUse.Ignored).Recording.Input(0).ToArray());
        Assert.Equal([0, 1], Reuse(model, Save(Grid(9, 2)), TargetUse.Ignored).Recording.Input(0).ToArray());
        Assert.Equal([7, 8], InputsOf(Reuse(model, Save("7,8\n"), TargetUse.Ignored).Recording));
        Assert.Contains("`Channels: 3-4` out of 4", Refusal(() => Reuse(model, Save(Grid(9, 5)), TargetUse.Ignored)));
    }

    [Fact]
    public void Remembered_columns_are_found_by_name_and_targets_never_become_inputs()
    {
        var model = Train(Save("a,b,load\n1,2,3\n4,5,6\n"), Binned with { Targets = "load" });
        Assert.Equal([1, 2], InputsOf(Reuse(model, Save("load,b,a\n3,2,1\n"), TargetUse.Ignored).Recording));
        Assert.Equal([1, 2], InputsOf(Reuse(model, Save("time,p,q,load\n0,1,2,3\n"), TargetUse.Ignored).Recording));
        Assert.Contains("'b'", Refusal(() => Reuse(model, Save("a,c\n1,2\n"), TargetUse.Ignored)));
    }

    [Fact]
    public void A_table_with_no_header_may_later_come_without_its_targets()
    {
        var model = Train(Save("9,1,2\n8,3,4\n"), Binned with { Targets = "1" });
        Assert.Equal([5, 6], InputsOf(Reuse(model, Save("7,5,6\n"), TargetUse.Ignored).Recording));
        Assert.Equal([5, 6], InputsOf(Reuse(model, Save("5,6\n"), TargetUse.Ignored).Recording));
    }

    [Fact]
    public void A_column_that_does_not_rise_steadily_is_no_clock()
    {
        var path = Save("T,ch1,target\n1.0,1,1\n1.1,1,1\n1.5,1,1\n1.3,1,1\n2.2,1,1\n");
        Assert.Contains("Give `Bin`", Refusal(() => Train(path)));
    }

    [Theory]
    [InlineData(null, "M1", "1-2,4")]
    [InlineData("4,1-3", "M1", "4,1-2")]
    [InlineData("1-2", "M1", null)]
    [InlineData("4,1", null, null)]
    public void The_channels_that_an_area_leaves_are_stored_for_a_rig(string? channels, string? area, string? expected)
    {
        var path = Save("M1_a,M1_b,S1_c,M1_d,target\n1,2,3,4,0\n5,6,7,8,1\n");
        var model = Train(path, Binned with { Channels = channels, Area = area });
        Assert.Equal(expected, model.Resolved.ToSettings().GetValueOrDefault("rig-channels"));

        var unlabelled = Save("M1_a,M1_b,S1_c,M1_d\n1,2,3,4\n5,6,7,8\n");
        Assert.Equal(InputsOf(model.Recording), InputsOf(Reuse(model, unlabelled, TargetUse.Ignored).Recording));
    }

    [Theory]
    [InlineData("channels", null)]
    [InlineData("sorted", "none")]
    [InlineData("all", "none")]
    public void Units_that_are_parts_of_channels_cannot_be_picked_from_a_rig(string units, string? expected)
    {
        var counts = Doubles("", [3, 1], 1, 0, 2);
        var path = Save(MatBytes.File(Cell("c", [2, 2], counts, counts, counts, counts)));
        var loaded = RecordingFile.Load(path, Binned with { Units = units }, null, TargetUse.Ignored);
        Assert.Equal(expected, loaded.Resolved.RigChannels);
    }

    [Theory]
    [InlineData(new[] { 0, 4, 7 }, null)]
    [InlineData(new[] { 7, 0, 4 }, "2-3,1")]
    [InlineData(new[] { 7, 0, 7 }, "none")]
    public void Units_joined_by_electrode_can_be_picked_only_if_none_share_one(int[] electrodes, string? expected)
    {
        using var file = new DataFile("units", "NWB", [], Stream.Null);
        var units = electrodes.Select((electrode, at) =>
            SeriesColumn.OfSpikes($"unit_{at}", [0.5]) with { Number = at + 1, Electrode = electrode });
        var (_, selection) = UnitChooser.Choose(file, new Series(0, [.. units]), new() { Units = "channels" }, null, []);
        Assert.Equal(expected, selection.RigChannels);
    }

    [Fact]
    public void Stored_keys_stay_as_they_are()
    {
        var settings = Train(Save(Table), new() { Channels = "2", TargetColumns = "1", Lag = Ms(50), Split = "8/1/1" }).Resolved;
        Assert.Equal(
            "inputs=unit_1,unit_2 targets=vel_x,vel_y channels=2 target-columns=1 bin=50ms lag=50ms split=8/1/1 " +
            "input-width=2 target-width=2",
            string.Join(' ', settings.ToSettings().Select(pair => $"{pair.Key}={pair.Value}")));
        Assert.Equal(settings, DataSelection.FromSettings(settings.ToSettings()));
    }

    [Theory]
    [InlineData("inputs", "nope", "no column 'nope'")]
    [InlineData("inputs", "note", "type text")]
    [InlineData("targets", "absent.npy", "no file")]
    [InlineData("channels", "1-3", "within 1-2")]
    [InlineData("channels", "0-1", "count from 1")]
    [InlineData("channels", "1,1", "twice")]
    [InlineData("bin", "70ms", "whole number")]
    [InlineData("bin", "10ms", "whole number")]
    [InlineData("bin", "0ms", "positive")]
    [InlineData("bin", "1s", "smaller `Bin`")]
    [InlineData("lag", "20ms", "whole number")]
    [InlineData("split", "70/30", "70/15/15")]
    public void A_wrong_option_is_explained(string key, string value, string expected) => Assert.Contains(
        expected,
        Refusal(() => Train(Save(Table), DataSelection.FromSettings(new Dictionary<string, string> { [key] = value }))));

    [Fact]
    public void What_is_ambiguous_or_mismatched_is_explained()
    {
        var path = Save(Archive(("a", Grid(9, 2)), ("b", Grid(9, 2)), ("c", Grid(8, 2))));
        Assert.Contains("`Inputs` one of: a (9 x 2), b (9 x 2), c (8 x 2)", Refusal(() => Train(path)));
        Assert.Contains("9 bins but the targets ('c') have 8", Refusal(() => Train(path, new() { Inputs = "a", Targets = "c" })));
        Assert.Contains("both an input and a target", Refusal(() => Train(path, new() { Inputs = "a", Targets = "a" })));
        Assert.Contains("Give `Bin`", Refusal(() => Train(path, new() { Inputs = "a", Targets = "b" })));
    }
}
