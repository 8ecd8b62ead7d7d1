namespace Betz.Formats.Tests;

public class MatlabLayoutTests : FileTests
{
    [Theory]
    [InlineData(true, 3, 4)]
    [InlineData(false, 3, 4)]
    [InlineData(true, 2, 2)]
    [InlineData(false, 2, 2)]
    [InlineData(false, 1, 3)]
    public void Trials_are_joined_whichever_way_time_runs(bool timeFirst, int first, int second)
    {
        var recording = Train(Save(Trials("trial", timeFirst, first, second)), Binned).Recording;
        Assert.Equal(Rows(first + second, 5), InputsOf(recording));
        Assert.Equal(Rows(first + second, 3), TargetsOf(recording));
        Assert.Equal([first], recording.Restarts);

        static float[] Rows(int rows, int width) =>
            [.. Enumerable.Range(0, rows * width).Select(at => (10f * (at / width)) + (at % width))];
    }

    [Fact]
    public void No_lag_reaches_into_the_next_trial()
    {
        var given = Binned with { Lag = Ms(50), TargetColumns = "1" };
        Assert.Equal([10, float.NaN, 30, 40, float.NaN], TargetsOf(Train(Save(Trials("trial", true, 2, 3)), given).Recording));
    }

    [Fact]
    public void One_trial_can_still_be_chosen()
    {
        var given = Binned with { Inputs = "trial.spikes{2}", Targets = "trial.vel{2}" };
        Assert.Equal(7, Train(Save(Trials("trial", true, 6, 7)), given).Recording.Bins);
    }

    [Fact]
    public void Units_are_not_joined_as_trials() =>
        Assert.Contains("one vector per", Refusal(() => Train(Save(Trials("units", true, 6, 6)), Binned)));

    [Theory]
    [InlineData(true, null, new float[] { 2, 1, 0, 0, 1, 2 })]
    [InlineData(false, null, new float[] { 2, 1, 0, 0, 1, 2 })]
    [InlineData(true, "channels", new float[] { 3, 0, 1, 2 })]
    public void A_cell_may_be_a_table_of_units(bool hasHeader, string? units, float[] counts)
    {
        byte[][][] columns =
        [
            [Text("electrode"), Row(1), Row(1), Row(2)],
            [Text("unit"), Row(1), Row(2), Row(1)],
            [Text("times"), Row(.01, .02), Row(.03, .06), Row(.07, .08)],
        ];
        var cells = columns.SelectMany(column => column.Skip(hasHeader ? 0 : 1)).ToArray();
        var path = Save(MatBytes.File(
            MatBytes.Cell("spike_table", [cells.Length / 3, 3], cells),
            MatBytes.Doubles("stick", [2, 4], 1, 0, 3, 0, 5, 2, 7, 2),
            MatBytes.Doubles("t_stick", [1, 4], 0, .025, .05, .075)));
        var recording = Train(path, new DataSelection { Units = units, Targets = "stick" }).Recording;
        Assert.Equal(counts, InputsOf(recording));
        Assert.Equal([2, 0, 6, 2], TargetsOf(recording));
    }

    [Fact]
    public void Several_variables_in_Octave_s_text_are_not_run_together()
    {
        const string Spikes = "# Created by Octave\n# name: spikes\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n 3 4\n\n";
        Assert.Equal([1, 3], InputsOf(Train(Save(Spikes), Binned with { Inputs = "1", Targets = "2" }).Recording));
        Assert.Matches("Octave.*-v7", Refusal(() => Train(Save(Spikes + Spikes.Replace("spikes", "vel")), Binned)));
        Assert.Matches("Octave.*-v7", Refusal(() => Train(Save("Octave-1-L\0\u0001"), Binned)));
    }

    [Fact]
    public void Mutated_trials_and_tables_are_read_or_explained()
    {
        byte[][] seeds =
        [
            Trials("trial", true, 1, 2),
            MatBytes.File(
                MatBytes.Cell("spikes", [3, 2], Text("unit"), Row(1), Row(2), Text("times"), Row(.01, .02), Row(.03, .06)),
                MatBytes.Doubles("stick", [2, 3], 1, 0, 3, 0, 5, 2),
                MatBytes.Doubles("t_stick", [1, 3], 0, .025, .05)),
        ];
        var random = new Random(1);
        for (var round = 0; round < 2000; round++)
        {
            var bytes = seeds[round % 2].ToArray();
            for (var change = 0; change <= round % 3; change++)
            {
                bytes[4 * random.Next(32, bytes.Length / 4)] = (byte)random.Next(10);
            }

            var error = Record.Exception(() => Train(Save(bytes), Binned));
            Assert.True(error is null or InvalidInputException, $"Round {round}: {error}");
        }
    }

    private static byte[] Row(params double[] values) => MatBytes.Doubles("", [1, values.Length], values);

    private static byte[] Text(string text) => MatBytes.Array(4, "", [1, text.Length],
        [.. BitConverter.GetBytes(16), .. BitConverter.GetBytes(text.Length), .. text.Select(letter => (byte)letter),
            .. new byte[-text.Length & 7]]);

    private static byte[] Trials(string name, bool timeFirst, int first, int second)
    {
        return MatBytes.File(MatBytes.Struct(name, [1, 2], ["spikes", "vel"],
            Part(0, first, 5), Part(0, first, 3), Part(first, second, 5), Part(first, second, 3)));

        byte[] Part(int start, int length, int width) => MatBytes.Doubles(
            "",
            timeFirst ? [length, width] : [width, length],
            [.. Enumerable.Range(0, length * width).Select(at => timeFirst
                ? (10.0 * (start + (at % length))) + (at / length)
                : (10.0 * (start + (at / width))) + (at % width))]);
    }
}
