using Betz.Formats.Choosing;
using Betz.Settings;

namespace Betz.Formats.Tests;

public class CsvHeaderTests : FileTests
{
    private const string Poses =
        "scorer,net,net,net\nbodyparts,wrist,wrist,wrist\ncoords,x,y,likelihood\n0,1.5,2.5,0.9\n1,3.5,4.5,0.8\n";

    [Theory]
    [InlineData("kind,vel,vel,spikes,spikes\nid,x,y,11,21\nclock_time,,,,\n0 days 00:00:00,1,2,3,4\n00:00:00.05,5,6,7,8\n")]
    [InlineData(",vel,vel,spikes,spikes\n,x,y,11,21\n0,1,2,3,4\n1,5,6,7,8\n")]
    [InlineData(",vel,vel,spikes,spikes\n,0,1,0,1\n0,1,2,3,4\n1,5,6,7,8\n")]
    [InlineData("vel,vel,spikes,spikes\nx,y,11,21\n1,2,3,4\n5,6,7,8\n")]
    [InlineData("vel,vel,spikes,spikes\n0,1,0,1\n1,2,3,4\n5,6,7,8\n")]
    [InlineData("time,vel,vel,spikes,spikes\n,x,y,11,21\n0,1,2,3,4\n0.05,5,6,7,8\n")]
    [InlineData("hand,hand,array,array\nvx,vy,ch1,ch2\n1,2,3,4\n5,6,7,8\n")]
    public void A_header_may_have_levels(string text)
    {
        var recording = Train(Save(text), Binned).Recording;
        Assert.Equal([3, 4, 7, 8], InputsOf(recording));
        Assert.Equal([1, 2, 5, 6], TargetsOf(recording));
    }

    [Theory]
    [InlineData("")]
    [InlineData(":wrist_*")]
    public void A_likelihood_is_no_target(string names)
    {
        var recording = Train(Save("ch1\n1\n2\n"), Binned with { Targets = Save(Poses) + names }).Recording;
        Assert.Equal(["wrist_x", "wrist_y"], recording.TargetNames);
        Assert.Equal([1.5f, 2.5f, 3.5f, 4.5f], TargetsOf(recording));
    }

    [Theory]
    [InlineData("0,1\n0.5,1.5\n2.5,3.5\n", new[] { 0.5f, 1.5f, 2.5f, 3.5f })]
    [InlineData("0,1\n0.5,1.5\n", new[] { 0, 1, 0.5f, 1.5f })]
    [InlineData("0\n0.5\n1.5\n", new[] { 0.5f, 1.5f })]
    [InlineData(",0\n0,0.5\n1,1.5\n", new[] { 0.5f, 1.5f })]
    public void Column_numbers_are_a_header_if_they_are_a_row_too_many(string text, float[] targets) =>
        Assert.Equal(targets, TargetsOf(Train(Save("ch1\n1\n2\n"), Binned with { Targets = Save(text) }).Recording));

    [Fact]
    public void A_first_row_that_may_be_a_header_is_flagged()
    {
        var loaded = Train(Save("0,1,2\n3,4,5\n"), Binned with { Inputs = "1-2", Targets = "3" });
        Assert.Contains("pandas", Assert.Single(loaded.Notes.Select(Remark.WarningIn).OfType<string>()));
    }

    [Fact]
    public void Limits_are_named_when_they_are_met()
    {
        Assert.Contains("first 400 rows", Refused(Lines(401, _ => "A title") + "a,b\n1,2\n"));
        Assert.Contains("100 lines", Refused("a,b\n1,\"" + Lines(101, _ => "text") + "\"\n1,2\n"));
        Assert.Contains("20,000", Refused("unit,time\n" + Lines(20_001, row => $"u{row},{row}.5")));

        string Refused(string text) => Refusal(() => RecordingFile.Load(Save(text), Binned, null, TargetUse.Ignored));

        static string Lines(int count, Func<int, string> line) =>
            string.Concat(Enumerable.Range(0, count).Select(row => line(row) + "\n"));
    }

    [Fact]
    public void Mutated_headers_are_read_or_explained()
    {
        const string Alphabet = "\"\n,,,0x #";
        var random = new Random(1);
        for (var round = 0; round < 600; round++)
        {
            var text = Poses.ToCharArray();
            for (var change = 0; change <= round % 8; change++)
            {
                text[random.Next(text.Length)] = Alphabet[random.Next(Alphabet.Length)];
            }

            var error = Record.Exception(() => Train(Save(new string(text)), Binned with { Inputs = "2", Targets = "3" }));
            Assert.True(error is null or InvalidInputException, $"{new string(text)}: {error}");
        }
    }
}
