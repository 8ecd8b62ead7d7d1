using static Betz.Formats.Tests.HdfFiles;
using static Betz.Formats.Tests.Tables;

namespace Betz.Formats.Tests;

public sealed class ClockTests : FileTests
{
    private static readonly float[] Rows = [.. Enumerable.Range(0, 40).Select(row => (float)row)];

    [Theory]
    [InlineData("time", 1)]
    [InlineData("time_ms", 1000)]
    public void Targets_that_start_later_are_paired_by_time(string clock, double scale)
    {
        var loaded = WithBehaviour(clock, row => (0.5 + (row * 0.05)) * scale);
        Assert.Equal([.. Enumerable.Repeat(float.NaN, 10), .. Rows[..30]], TargetsOf(loaded.Recording));
    }

    [Fact]
    public void A_second_clock_in_the_same_table_is_the_targets()
    {
        var path = Save(Csv("vel_time,time,ch1,ch2,vel", 40, row => [0.5 + (row * 0.05), row * 0.05, row % 3, row % 2, row]));
        Assert.Equal([.. Enumerable.Repeat(float.NaN, 10), .. Rows[..30]], TargetsOf(Train(path).Recording));
    }

    [Theory]
    [InlineData(0, 0.05, 0)]
    [InlineData(0.025, 0.05, 0)]
    [InlineData(0, 50, 0)]
    [InlineData(1, 1, 0)]
    [InlineData(5000, 0.05, 1)]
    public void Clocks_that_agree_or_cannot_be_lined_up_pair_rows(double start, double step, int warnings)
    {
        var loaded = WithBehaviour("time", row => start + (row * step));
        Assert.Equal(Rows, TargetsOf(loaded.Recording));
        Assert.Equal(warnings, loaded.Warnings().Length);
    }

    [Fact]
    public void Frame_numbers_for_timestamps_are_warned_of()
    {
        var spikes = Ticks(0.01, 0.03, 100);
        Assert.Contains("frame numbers", Assert.Single(Train(Session(spikes, Ticks(0, 1, 90))).Warnings()));
        Assert.Empty(Train(Session(spikes, Ticks(0, 1 / 30.0, 90))).Warnings());
    }

    [Fact]
    public void Spike_times_that_restart_are_warned_of_in_any_format()
    {
        var spikes = Enumerable.Range(0, 60).Select(spike => (spike % 20 * 0.14) + (spike * 1e-3)).ToArray();
        Assert.Contains("run backwards", Assert.Single(Train(Session(spikes, Ticks(0, 0.01, 300))).Warnings()));

        var table = Save(Csv("unit,spike_time", 60, row => [row % 2, spikes[row]]));
        var behaviour = Save(Csv("time,vx", 300, row => [row * 0.01, row]));
        Assert.Contains("run backwards", Assert.Single(Train(table, new() { Targets = behaviour }).Warnings()));
    }

    [Theory]
    [InlineData("heading", Math.Tau, 0)]
    [InlineData("wheel", Math.Tau, -Math.PI)]
    [InlineData("angle", 360, -180)]
    public void An_angle_is_unwrapped_before_it_is_differentiated(string name, double turn, double least)
    {
        var path = Save(Csv($"time,ch1,ch2,{name}", 200, row => [row * 0.05, row % 3, 1, (row * turn / 40.5 % turn) + least]));
        var derived = Train(path, new() { Targets = name, Derive = "velocity" });
        Assert.All(TargetsOf(derived.Recording), speed => Assert.Equal(turn / 40.5 / 0.05, speed, 1e-3));
        Assert.Contains("wraps", Assert.Single(Train(path, new() { Targets = name }).Warnings()));
    }

    private string Session(double[] spikes, double[] times) =>
        Save(Nwb(spikes, [0.5], (file, _) => file["vel"] = Series(times, times)));

    private Binning.LoadedRecording WithBehaviour(string clock, Func<int, double> time) => Train(
        Save(Csv("time,ch1,ch2", 40, row => [row * 0.05, row % 3, row % 2])),
        new() { Targets = Save(Csv($"{clock},vx", 40, row => [time(row), row])) });
}
