using static Betz.Formats.Tests.NumPyBytes;
using static Betz.Formats.Tests.Tables;

namespace Betz.Formats.Tests;

public sealed class LeakTests : FileTests
{
    [Theory]
    [InlineData("x", null)]
    [InlineData("speed", null)]
    [InlineData("handPos_x", null)]
    [InlineData("acc_y", "*")]
    [InlineData("vy", "*")]
    public void Behaviour_is_no_input_unless_it_is_named(string column, string? inputs)
    {
        var path = Beside(column);
        var loaded = Train(path, new() { Inputs = inputs, Targets = "vx" });
        Assert.Equal(["a", "b", "c"], loaded.Recording.ChannelNames);
        Assert.Empty(loaded.Warnings());

        var named = Train(path, new() { Inputs = $"*,{column}", Targets = "vx" });
        Assert.Equal(4, named.Recording.Channels);
        Assert.Empty(named.Warnings());
        Assert.Equal(4, Reuse(named, path, Choosing.TargetUse.Required, new() { Inputs = "*" }).Recording.Channels);
    }

    [Fact]
    public void A_measurement_among_counts_is_warned_of() =>
        Assert.Contains("lever", Assert.Single(Train(Beside("lever")).Warnings()));

    [Theory]
    [InlineData(1, 4)]
    [InlineData(300, 2)]
    public void Numbered_counts_are_channels_whatever_their_area_is_called_but_pixels_are_not(int size, int channels)
    {
        var path = Save(
            Csv("time,ch1,ch2,hand_1,hand_2,vx", 30, row => [row * 0.05, 1, row % 2, size * (row % 3), size, Math.Sin(row)]));
        Assert.Equal(channels, Train(path, new() { Inputs = "*", Targets = "vx" }).Recording.Channels);
    }

    [Fact]
    public void Sensors_keep_their_speeds()
    {
        var path = Save(Csv("time,heat,wind_speed,target", 30, row => [row * 0.05, row / 7.0, row / 3.0, row]));
        var loaded = Train(path);
        Assert.Equal(["heat", "wind_speed"], loaded.Recording.ChannelNames);
        Assert.Empty(loaded.Warnings());
    }

    [Fact]
    public void A_calendar_is_not_taken_for_counts()
    {
        var path = Save(Csv("time,month,day,hour,windspeed,sales", 30, row => [row * 0.05, 1, row / 7, row, row / 3.0, row]));
        var loaded = Train(path, new() { Targets = "sales" });
        Assert.Equal(4, loaded.Recording.Channels);
        Assert.Empty(loaded.Warnings());
    }

    [Fact]
    public void X_is_the_movement_beside_wider_observations()
    {
        var movement = Array("20, 2", [.. Enumerable.Range(0, 40).Select(at => Math.Sin(at))]);
        var kalman = Train(Save(Archive(("X", movement), ("Z", Grid(20, 5)))), Binned);
        Assert.Equal(("Z", "X"), (kalman.Resolved.Inputs, kalman.Resolved.Targets));

        var regression = Train(Save(Archive(("X", Grid(20, 5)), ("Y", movement))), Binned);
        Assert.Equal("X", regression.Resolved.Inputs);
        Assert.Empty(regression.Warnings());

        var beside = Save(Archive(("X", movement), ("lfp", Grid(20, 5)), ("y", Grid(20, 1))));
        Assert.Equal("X", Train(beside, Binned with { Targets = "y" }).Resolved.Inputs);
    }

    [Theory]
    [InlineData(2, "ch2")]
    [InlineData(5, "vy")]
    public void A_guess_tells_of_an_empty_column(int blank, string name)
    {
        var path = Save(Csv("time,ch1,ch2,ch3,vx,vy", 30, row =>
            [.. new[] { row * 0.05, 1, 2, row, row, row }.Select((value, column) => column == blank ? double.NaN : value)]));
        Assert.Contains(name, Assert.Single(Train(path).Warnings()));
    }

    private string Beside(string column) =>
        Save(Csv($"time,a,b,c,vx,{column}", 30, row => [row * 0.05, row % 2, row % 3, row % 4, Math.Sin(row), Math.Cos(row)]));
}
