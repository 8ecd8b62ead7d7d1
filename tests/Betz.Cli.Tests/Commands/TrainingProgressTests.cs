namespace Betz.Cli.Tests.Commands;

public class TrainingProgressTests
{
    [Theory]
    [InlineData(24, 0)]
    [InlineData(200, 8)]
    public void Only_a_large_closed_form_fit_tells_of_each_penalty(int channels, int stages)
    {
        using var folder = new ScratchFolder();
        var data = Simulated.Recording(300, channels: channels).WriteCsv(folder["a.csv"]);
        var outcome = Cli.Run("train", data, "--inputs", "ch*", "--targets", "vx,vy", "--decoder", "wiener");
        Assert.Equal(0, outcome.ExitCode);
        Assert.Equal(stages, outcome.Error.Split('\n').Count(line => line.Contains("penalty", StringComparison.Ordinal)));
    }
}
