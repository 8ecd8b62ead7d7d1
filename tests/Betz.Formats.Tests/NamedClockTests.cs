namespace Betz.Formats.Tests;

public sealed class NamedClockTests : FileTests
{
    private const int Rows = 40;

    [Theory]
    [InlineData("t", "t_vel")]
    [InlineData("t", "vel_t")]
    [InlineData("spikes_time", "vel_time")]
    public void A_target_keeps_its_own_clock_beside_another_of_its_length(string inputClock, string targetClock)
    {
        var path = Save(MatBytes.File(
            Column(inputClock, row => row * 0.05), MatBytes.Doubles("spikes", [Rows, 2], [.. Enumerable.Repeat(1.0, 2 * Rows)]),
            Column(targetClock, row => (row + 10) * 0.05), Column("vel", row => row)));
        Assert.Equal(5, Train(path, new() { Inputs = "spikes", Targets = "vel" }).Recording.Target(15)[0], 1e-3);
    }

    [Fact]
    public void A_table_s_target_keeps_its_own_clock()
    {
        var recording = Train(Table(row => (row + 10) * 0.05), new() { Targets = "vel_x" }).Recording;
        Assert.Equal(2, recording.Channels);
        Assert.Equal(5, recording.Target(15)[0], 1e-3);
    }

    [Fact]
    public void Times_that_do_not_rise_are_no_clock() =>
        Assert.Equal(15, Train(Table(row => row % 4), new() { Targets = "vel_x" }).Recording.Target(15)[0]);

    private static byte[] Column(string name, Func<int, double> at) =>
        MatBytes.Doubles(name, [Rows, 1], [.. Enumerable.Range(0, Rows).Select(at)]);

    private string Table(Func<int, double> targetTime) => Save("time,ch1,ch2,t_vel,vel_x\n" + string.Concat(
        Enumerable.Range(0, Rows).Select(row => FormattableString.Invariant($"{row * 0.05},1,2,{targetTime(row)},{row}\n"))));
}
