using System.Text;

namespace Betz.Formats.Tests;

public class CsvTests : FileTests
{
    [Theory]
    [InlineData("a,b,y\n1,2.5,3\n4,5,6\n")]
    [InlineData("\uFEFFa,b,y\r\n1,2.5,3\r\n\r\n4,5,6")]
    [InlineData("a\tb\ty\n1\t2.5\t3\n4\t5\t6\n")]
    [InlineData("\"a\";\"b, c\";\"y\"\n1;\"2.5\";3\n4;5;6\n")]
    [InlineData(",a,b,y\n0,1,2.5,3\n1,4,5,6\n")]
    [InlineData("# a, b, Y,\n1, 25e-1, 3,\n4, 5, 6,\n")]
    [InlineData("sep=;\ra;b;y\r1;2,5;3\r;;\r4;5;6\r")]
    [InlineData("Session 4, day 2\n\na,a, y ,,\nHz,Hz,cm/s,,\n1,2.5,3,,\n# pause\n4,5,6\n")]
    [InlineData("# a b y\n  1.0e+00   2.5e+00  3\n  4 5 6\n")]
    [InlineData("day,a,b,y\n1/1/11,1,2.5,3\n1/2/11,4,5,6\n")]
    [InlineData("a|b|y\n1|2.5|3\n4|5|6\n")]
    public void Dialects_give_the_same_recording(string text)
    {
        var recording = Train(Save(text), Binned with { Targets = "y" }).Recording;
        Assert.Equal([1, 2.5f, 4, 5], InputsOf(recording));
        Assert.Equal([3, 6], TargetsOf(recording));
    }

    [Fact]
    public void Columns_with_no_header_are_chosen_by_position()
    {
        var path = Save([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("1,2,3,4\n5,6,7,8\n")]);
        var recording = Train(path, Binned with { Inputs = "1-2", Targets = "4" }).Recording;
        Assert.Equal([1, 2, 5, 6], InputsOf(recording));
        Assert.Equal([4, 8], TargetsOf(recording));
    }

    [Theory]
    [InlineData("time,0,0.5,1,1.5\nch1,1,2,3,4\nvel,-1,0,1,2\n")]
    [InlineData("time,ch1,vel\n2024-01-01 23:59:59.5,1,\u22121\n2024-01-02 00:00:00,2,0\n" +
        "2024-01-02 00:00:00.5,3,1\n2024-01-02 00:00:01,4,2\n")]
    [InlineData("time;ch1;vel\nms;count;cm/s\n0;1;-1,0\n500;2;0\n1000;3;1\n1500;4;2\n")]
    public void A_clock_may_run_across_be_dates_or_have_its_unit_below(string text)
    {
        var recording = Train(Save(text), new DataSelection()).Recording;
        Assert.Equal(0.5, recording.BinSeconds);
        Assert.Equal([1, 2, 3, 4], InputsOf(recording));
        Assert.Equal([-1, 0, 1, 2], TargetsOf(recording));
    }

    [Fact]
    public void Dates_a_second_or_more_apart_need_no_bin_width()
    {
        var path = Save("time,ch1,vel\n2024-01-01 10:00:00,1,4\n2024-01-01 10:01:00,2,5\n2024-01-01 10:02:00,3,6\n");
        Assert.Equal(60, Train(path).Recording.BinSeconds);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(6)]
    public void Dates_in_a_second_file_line_up_with_those_of_the_inputs(int samples)
    {
        var recording = Train(Dated("ch1", 0, 4), new DataSelection { Targets = Dated("vel", 2, samples) }).Recording;
        Assert.Equal([0, 1, 2, 3], InputsOf(recording));
        Assert.Equal([float.NaN, float.NaN, 2, 3], TargetsOf(recording));

        string Dated(string column, int first, int count) => Save(
            $"time,{column}\n" + string.Concat(Enumerable.Range(first, count).Select(n => $"2024-01-01 10:00:00.{n},{n}\n")));
    }

    [Fact]
    public void Valid_marks_leave_targets_on_their_own_clock_alone()
    {
        var inputs = Save("time,ch1,valid\n0,1,1\n0.1,2,0\n0.2,3,1\n");
        var targets = Save("time,vel\n0,1\n0.05,3\n0.1,5\n0.15,7\n0.2,9\n0.25,11\n");
        var recording = Train(inputs, new DataSelection { Targets = targets }).Recording;
        Assert.Equal([1, float.NaN, 3], InputsOf(recording));
        Assert.Equal([2, 6, 10], TargetsOf(recording));
    }

    [Fact]
    public void A_name_that_only_contains_vel_is_no_velocity()
    {
        var recording = Train(Save("envelope,wavelet,handle_velocity\n1,2,3\n4,5,6\n"), Binned).Recording;
        Assert.Equal(["envelope", "wavelet"], recording.ChannelNames);
        Assert.Equal(["handle_velocity"], recording.TargetNames);
    }

    [Fact]
    public void Too_many_columns_are_refused() =>
        Assert.Contains("limit", Refusal(() => Train(Save(new string(',', 1_000_001)), Binned)));

    [Fact]
    public void Mutated_tables_are_read_or_explained()
    {
        const string Table = "sep=;\nDay 1\ntime;\"ch1\";vel\ns;Hz;cm/s\n00:00:01;1,5;2\n# x\n00:00:02;3;4\n";
        const string Alphabet = "\"\n\r;,.# \t-:1e";
        var (random, refused) = (new Random(1), 0);
        for (var round = 0; round < 400; round++)
        {
            var text = Table[(round % 2 * 6)..].ToArray();
            for (var change = 0; change <= round % 6; change++)
            {
                text[random.Next(text.Length)] = Alphabet[random.Next(Alphabet.Length)];
            }

            if (Record.Exception(() => Train(Save(new string(text)), Binned)) is { } error)
            {
                Assert.True(error is InvalidInputException, $"{new string(text)}: {error}");
                refused++;
            }
        }

        Assert.InRange(refused, 1, 399);
    }

    [Fact]
    public void Missing_values_become_NaN_and_are_reported()
    {
        var loaded = Train(Save("ch1,target\n1,2\n,3\n4,nan\n1e300,5\n"), Binned);
        Assert.Equal([1, float.NaN, 4, float.NaN], InputsOf(loaded.Recording));
        Assert.Equal(5, loaded.InputTotal);
        Assert.Contains(loaded.Notes, note => note.StartsWith("3 of 4 bins", StringComparison.Ordinal));
    }

    [Fact]
    public void Junk_matters_only_in_a_selected_column()
    {
        var path = Save("ch1,ch2,target\n1,2,3\n4,oops,6\n");
        Assert.Equal([1, 4], InputsOf(Train(path, Binned with { Inputs = "ch1" }).Recording));
        Assert.Equal([1, 4], InputsOf(Train(path, Binned with { Channels = "1" }).Recording));
        Assert.Matches("Line 3 .* 'oops' in column 'ch2'", Refusal(() => Train(path, Binned)));
    }

    [Theory]
    [InlineData("a,b,target\n1,2,3\n4,5", "Line 3")]
    [InlineData("a,b,target\n", "no rows of numbers")]
    [InlineData("a\tb\ttarget\n1\t2,500\t3\n", "'2,500'")]
    [InlineData("a;b;target\n1,5;2.500;3\n", "'2.500'")]
    [InlineData("a,b,target\n1,oops,3\n4,5,6\n7,8,9\n", "Line 2")]
    [InlineData("a,b,target\n1,\"2,3\n4,5,6\n", "never closed")]
    public void A_table_that_cannot_be_read_is_explained(string text, string expected) =>
        Assert.Contains(expected, Refusal(() => Train(Save(text), Binned)));
}
