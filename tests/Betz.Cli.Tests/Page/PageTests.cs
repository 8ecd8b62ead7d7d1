namespace Betz.Cli.Tests.Page;

/// <summary>The steps and the checks are in <c>browse.py</c>, which drives Chromium.</summary>
public sealed class PageTests
{
    [FactNeeding(Need.Chromium)]
    public void TheDemoDrawsFailsRecoversAndObeysItsButtons() => Browse("demo");

    [FactNeeding(Need.Chromium)]
    public void TheDemoSwitchesItsTeacherAndDrawsTheBelievedGoal() => Browse("teachers");

    [FactNeeding(Need.Chromium)]
    public void AServedModelWaitsDrawsKeepsNamesAsTextAndReconnects()
    {
        const string Markup = "<img src=x>";
        using var folder = new ScratchFolder();
        var model = Simulated.Model("cascade", outputs: 4);
        model.OutputNames = [Markup, "b", "c", "d"];
        model.Save(folder["model.betz"]);
        Browse("serve", folder["model.betz"], $"{Simulated.Channels}", Markup);
    }

    [Theory]
    [InlineData("--http 127.0.0.1:0", "--live")]
    [InlineData("--live --http nowhere", "not an address")]
    [InlineData("--live --http 127.0.0.1:0 --decoder wiener", "wiener")]
    public void ADemoThatCannotRunIsRefused(string arguments, string cause) =>
        Assert.Contains(cause, Cli.Refusal(["demo", .. arguments.Split(' ')]), StringComparison.Ordinal);

    private static void Browse(string scenario, params string[] arguments)
    {
        var script = Path.Combine(Paths.Repository, "tests", "Betz.Cli.Tests", "Page", "browse.py");
        var outcome = ChildProcess.Run(Needs.Python, [script, scenario, typeof(Tool).Assembly.Location, .. arguments]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
    }
}
