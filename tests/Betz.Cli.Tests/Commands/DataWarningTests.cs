using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Betz.Cli.Tests.Commands;

public sealed class DataWarningTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ACleanFileGivesNoWarning()
    {
        var json = Cli.Json("inspect", Day("day.csv"));
        Assert.Empty(Warnings(json));
        Assert.Equal((1, 0), ((int)json["outputs"]!, (int)json["missing_bins"]!));
    }

    [Fact]
    public void RatesTrainedTogetherWithCountsAreWarnedOf()
    {
        var json = Cli.Json("train", Day("day.csv"), Day("hertz.csv", gain: 20), "--decoder", "wiener", "-o", folder["m.betz"]);
        Assert.Contains(Warnings(json), text => text.Contains("hertz.csv' are 20 times larger"));
    }

    [Fact]
    public void RatesGivenToAModelOfCountsAreWarnedOf()
    {
        var model = folder["model.betz"];
        Cli.Text("train", Day("day.csv"), "--decoder", "wiener", "-o", model);
        Assert.Contains(Warnings(Cli.Json("eval", model, Day("hertz.csv", gain: 20))), text => text.Contains("rates in Hz"));
        Assert.DoesNotContain(Warnings(Cli.Json("eval", model, Day("livelier.csv", gain: 2))), text => text.Contains("times"));
    }

    [Fact]
    public void OneFileOfTargetsCannotLabelTwoRecordings() => Assert.Contains(
        "would label both",
        Cli.Refusal("train", Day("one.csv"), Day("two.csv"), "--targets", Day("labels.csv"), "--decoder", "wiener"));

    [Fact]
    public void AChannelWithNoValuesIsNamed()
    {
        var path = folder["infinite.csv"];
        var rows = Enumerable.Range(0, 50).Select(n => Invariant($"{n * 0.05},1,1e999,{n}"));
        File.WriteAllLines(path, ["time,ch1,ch2,vx", .. rows]);
        Assert.Contains("ch2", Cli.Refusal("train", path, "--inputs", "ch1,ch2", "--decoder", "wiener"));
    }

    [Theory]
    [InlineData("a=1-2", "b=2-3", "overlap")]
    [InlineData("a=1-2", "b=3-9", "--group asks for 9")]
    [InlineData("M1", "PMd", "group 'M1'")]
    public void AFaultyGroupIsNamed(string first, string second, string cause)
    {
        var message = Cli.Refusal("study", "areas", Day("day.csv"), "--group", first, "--group", second);
        Assert.Contains(cause, message);
        Assert.DoesNotContain("--channels", message);
    }

    [Fact]
    public void APlanMaySpellAWholeNumberWithAPoint()
    {
        using var document = System.Text.Json.JsonDocument.Parse("[4.0, 1e2, 0.5, 12345678901234567]");
        Assert.Equal("4,100,0.5,12345678901234567", new Studies.Sweeps.PlanNode("plan", "$", document.RootElement).Text());
    }

    private static IEnumerable<string> Warnings(JsonNode json) => json["warnings"]!.AsArray().Select(text => (string)text!);

    private string Day(string name, int gain = 1)
    {
        var rows = Enumerable.Range(0, 300)
            .Select(n => Invariant($"{n * 0.05},{n % 3 * gain},{n % 5 * gain},{n % 7 * gain},{(n % 3) - (n % 5 / 2.0)}"));
        File.WriteAllLines(folder[name], ["time,ch1,ch2,ch3,vx", .. rows]);
        return folder[name];
    }
}
