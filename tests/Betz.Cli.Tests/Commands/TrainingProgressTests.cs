namespace Betz.Cli.Tests.Commands;

public class TrainingProgressTests
{
    [Theory]
    [InlineData(24, false)]
    [InlineData(200, true)]
    public void Only_a_large_closed_form_fit_tells_of_its_stages(int channels, bool tells)
    {
        using var folder = new ScratchFolder();
        var data = Simulated.Recording(300, channels: channels).WriteCsv(folder["a.csv"]);
        var outcome = Cli.Run("train", data, "--inputs", "ch*", "--targets", "vx,vy", "--decoder", "wiener");
        Assert.Equal(0, outcome.ExitCode);
        Assert.Equal(tells, outcome.Error.Contains("Summing the products", StringComparison.Ordinal));
        Assert.Equal(tells, outcome.Error.Contains("Solving for 8 penalties", StringComparison.Ordinal));
    }
}
