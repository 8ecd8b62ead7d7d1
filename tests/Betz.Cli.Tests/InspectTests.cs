namespace Betz.Cli.Tests;

public sealed class InspectTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_evident_file_is_described_in_full()
    {
        var path = Save("time,ch1,ch2,ch3,ch4,note,vel\n0,1,2,0,0,a,5\n0.02,3,4,0,0,b,6\n");
        var json = Cli.Json("inspect", path);
        Assert.Equal((4, 10, 2), ((int)json["channels"]!, (int)json["input_total"]!, (int)json["bins"]!));
        Assert.Equal(0.02, (double)json["bin_seconds"]!);
        Assert.Equal("text", (string?)json["variables"]![5]!["type"]);
        Assert.Empty(json["needs"]!.AsArray());
        Assert.Contains("ch1 ... ch4 (4)", Cli.Text("inspect", path));
    }

    [Fact]
    public void Keys_appear_as_choices_are_made()
    {
        var path = Save("unit_1,unit_2,rate_1,rate_2\n1,2,3,4\n5,6,7,8\n");
        var open = Cli.Json("inspect", path).AsObject();
        Assert.False(open.ContainsKey("channels"));
        Assert.Contains("--inputs", (string?)open["needs"]![0]);

        var found = Cli.Json("inspect", path, "--inputs", "unit_*").AsObject();
        Assert.Equal(14, (int)found["input_total"]!);
        Assert.False(found.ContainsKey("bins"));

        Assert.Equal(2, (int)Cli.Json("inspect", path, "--inputs", "unit_*", "--bin", "4ms")["bins"]!);
    }

    [Fact]
    public void A_wrong_option_or_file_is_refused()
    {
        var path = Save("ch1,target\n1,2\n");
        Assert.Contains("no column 'spikes'", Cli.Refusal("inspect", path, "--inputs", "spikes"));
        Assert.Contains("no column 'vel'", Cli.Refusal("inspect", path, "--targets", "vel"));
        Assert.Contains("unit", Cli.Refusal("inspect", path, "--bin", "50"));
        Assert.Contains("empty", Cli.Refusal("inspect", Save("")));
    }

    [Fact]
    public void The_suggested_command_is_quoted_and_trains()
    {
        var rows = Enumerable.Range(0, 60).Select(row => $"{row % 5},0,{row % 3},{row % 5}");
        var path = Save($"ch1,ch2,ch3,grip force\n{string.Join('\n', rows)}\n");
        var command = (string)Cli.Json("inspect", path)["command"]!;
        Assert.EndsWith("--targets 'grip force' --bin 50ms", command);
        Assert.Contains("--bin", Cli.Json("inspect", path)["guessed"]!.AsArray().Select(option => (string?)option));
        Assert.Contains("stand-in", Cli.Text("inspect", path));
        Assert.DoesNotContain("stand-in", Cli.Text("inspect", path, "--bin", "20ms"));

        string[] options = ["--targets", "grip force", "--bin", "50ms"];
        Assert.Equal(2, (int)Assert.Single(Cli.Json(["inspect", path, .. options])["dead_channels"]!.AsArray())!);
        Assert.True((double)Cli.Json(["train", path, "--decoder", "wiener", .. options])["test"]!["r2"]! > 0.9);
    }

    private string Save(string text)
    {
        File.WriteAllText(folder["data.csv"], text);
        return folder["data.csv"];
    }
}
