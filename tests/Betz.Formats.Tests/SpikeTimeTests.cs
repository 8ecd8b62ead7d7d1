using Betz.Formats.Choosing;
using Betz.Formats.Inspection;
using Betz.Recordings;
using PureHDF;
using static Betz.Formats.Tests.HdfFiles;

namespace Betz.Formats.Tests;

public class SpikeTimeTests : FileTests
{
    private static readonly double[] Second = Ticks(0, 0.01, 100);

    [Fact]
    public void An_Indy_file_needs_no_options()
    {
        var loaded = Train(Save(Indy(t => 3 * t)));
        Assert.Equal((6, 8, 0.05), (loaded.InputTotal, loaded.Recording.Bins, loaded.Recording.BinSeconds));
        Assert.Equal([2, 0, 1, 1, 0, 0], InputsOf(loaded.Recording)[..6]);
        Assert.All(TargetsOf(loaded.Recording), velocity => Assert.Equal(3, velocity, 1e-4));
        Assert.Equal(10, loaded.Recording.TimeOf(0));
    }

    [Fact]
    public void Areas_and_units_are_chosen_and_remembered()
    {
        var path = Save(Indy(t => t));
        Assert.Equal(1, Train(path, new() { Area = "s1" }).InputTotal);
        Assert.Equal(3, Train(path, new() { Units = "all" }).Recording.Channels);
        Assert.Contains("M1, S1", Refusal(() => Train(path, new() { Area = "PMd" })));

        var model = Train(path, new() { Area = "M1", Units = "sorted", Protocol = "indy", Window = Ms(100), SpikeUnit = "s" });
        var again = Reuse(model, path, TargetUse.Required);
        Assert.Equal((2, 10), (again.InputTotal, again.Resolved.SmoothHertz));
        Assert.Equal(model.Resolved.ToSettings(), again.Resolved.ToSettings());
        Assert.Equal(InputsOf(model.Recording), InputsOf(Reuse(model, path, TargetUse.Ignored).Recording));
    }

    [Fact]
    public void NeuroBench_lags_binarises_splits_by_reach_and_restarts()
    {
        var recording = Train(Save(Indy(t => 250 * (t - 10))), new() { Protocol = "neurobench" }).Recording;
        Assert.Equal([0, 0, 0, 0, 1, 0, 0, 0], InputsOf(recording)[..8]);
        Assert.All(TargetsOf(recording), step => Assert.Equal(1, step, 1e-4));
        Assert.Equal(new Split(new(0, 49), new(49, 74), new(74, 100)), recording.Split);
        Assert.Equal([74], recording.Restarts);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(200)]
    public void Later_movement_never_reaches_the_training_targets(int window)
    {
        var options = new DataSelection { Protocol = "indy", Window = Ms(window), Lag = Ms(20) };
        var calm = Train(Save(Indy(Math.Sin, 1000)), options).Recording;
        var (end, overlap) = (calm.Split.Train.End, (window / 50) - 1);
        var jumpy = Train(Save(Indy(t => t < calm.TimeOf(end) + 0.02 ? Math.Sin(t) : 1e3 * t, 1000)), options).Recording;
        Assert.Equal(TargetsOf(calm)[..end], TargetsOf(jumpy)[..end]);
        Assert.Equal(end + overlap, Enumerable.Range(end, 10).First(calm.IsValid));
    }

    [Fact]
    public void Missing_time_is_masked_after_the_lag()
    {
        double[] values = [.. Second.Select((_, sample) => sample == 25 ? double.NaN : sample)];
        var path = Save(Nwb([0.05, 0.1, double.NaN], [0.55, 0.65], (file, units) =>
        {
            file["hand_vel"] = Series(values, Second, conversion: 2, offset: 1);
            units["obs_intervals"] = new H5Dataset(new[] { 0, 0.4, 0.6, 1 }, fileDims: [2, 2]);
            units["obs_intervals_index"] = "\u0002\u0002\u0002"u8.ToArray();
        }));
        var loaded = Train(path, new() { Bin = Ms(100), Lag = Ms(100) });
        Assert.Equal([30, float.NaN, 70, float.NaN, 150, 170, 190, float.NaN], TargetsOf(loaded.Recording));
        Assert.Equal([4], loaded.Recording.Restarts);
        Assert.Equal([1, 0, 0, 1, 0, 0], InputsOf(loaded.Recording)[..6]);
        Assert.Equal(3, InputsOf(loaded.Recording).Sum());
        Assert.Contains(loaded.Notes, note => note.StartsWith("3 of 8 bins", StringComparison.Ordinal));
    }

    [Fact]
    public void The_maze_protocol_splits_whole_trials_about_their_onsets()
    {
        var times = Ticks(0, 0.01, 1000);
        var path = Save(Nwb([0.3], [9.3], (file, _) =>
        {
            file["hand_vel"] = Series(times, times);
            file["intervals"] = new H5Group { ["trials"] = new H5Group { ["move_onset_time"] = Ticks(0.4, 1, 10) } };
        }));
        var recording = Train(path, new() { Protocol = "mc-maze" }).Recording;
        Assert.Equal(new Split(new(0, 7 * 61), new(7 * 61, 8 * 61), new(8 * 61, 610)), recording.Split);
        Assert.Equal((610, 9, 20), (recording.ValidBins(new(0, 610)), recording.Restarts.Length, InputsOf(recording).Sum()));
        Assert.Equal(0.15 + 0.08 + 0.045, recording.Target(0)[0], 1e-6);
        Assert.Contains("move_onset_time", Refusal(() => Train(Save(Indy(t => t)), new() { Protocol = "mc-maze" })));
    }

    [Fact]
    public void A_file_without_behaviour_is_decoded_but_not_trained_on()
    {
        var path = Save(Nwb([0.01, 0.21], [0.12]));
        Assert.Contains("no behaviour", Refusal(() => Train(path)));
        Assert.Equal((5, 0), (RecordingFile.Read(path).Bins, RecordingFile.Read(path).Outputs));
        Assert.Equal([2], FileSummary.Of(path, new()).DeadChannels);
        Assert.Equal(2, RecordingFile.Read(path, new() { Area = "M1" }).Channels);
    }

    [Fact]
    public void Milliseconds_are_recognised_and_other_units_asked_for()
    {
        string Scaled(double scale) =>
            Save(Nwb([0.11 * scale, 0.93 * scale], [0.52 * scale], (file, _) => file["vel"] = Series(Second, Second)));
        var expected = InputsOf(Train(Scaled(1)).Recording);
        Assert.Equal(expected, InputsOf(Train(Scaled(1000)).Recording));
        Assert.Contains("`SpikeUnit`", Refusal(() => Train(Scaled(30000))));
        Assert.Equal(expected, InputsOf(Train(Scaled(30000), new() { SpikeUnit = "30000Hz" }).Recording));
    }

    [Theory]
    [InlineData("unit,time\n7,0.01\n3,0.02\n7,0.04\n7,0.16\n3,0.165\n7,0.19\n")]
    [InlineData("spike_time_ms,cluster\n20,3\n165,3\n10,7\n40,7\n160,7\n190,7\n")]
    [InlineData("0.01,7\n0.02,3\n0.04,7\n0.16,7\n0.165,3\n0.19,7\n")]
    public void A_table_of_spikes_takes_its_behaviour_from_a_second_file(string table)
    {
        var behaviour = Save("time,vel\n0,1\n0.05,3\n0.1,5\n0.15,7\n");
        var model = Train(Save(table), new() { Targets = behaviour, Bin = Ms(100) });
        Assert.Equal([1, 2, 1, 2], InputsOf(model.Recording));
        Assert.Equal([2, 6], TargetsOf(model.Recording));

        var later = Reuse(model, Save("unit,time\n7,0.01\n9,0.02\n7,0.09\n"), TargetUse.Ignored);
        Assert.Equal([0, 2], InputsOf(later.Recording));
    }

    [Fact]
    public void Counts_slide_and_positions_are_differentiated_too()
    {
        var path = Save("time,ch1,pos\n0,1,0\n0.1,2,1\n0.2,3,2\n0.3,4,3\n");
        var recording = Train(
            path, new() { Inputs = "ch1", Derive = "velocity", Bin = Ms(100), Window = Ms(200), Split = "1/0/0" }).Recording;
        Assert.Equal([3, 5, 7], InputsOf(recording));
        Assert.Equal([10, 10, 10], TargetsOf(recording));
    }
}
