namespace Betz.Cli.Tests.Page;

/// <summary>The steps and the checks are in <c>faults.py</c>, which drives Chromium.</summary>
public sealed class PageFaultTests
{
    [FactNeeding(Need.Chromium)]
    public void RefusedBinsAbsentLabelsDeadChannelsAndAStoppedFeedShowTheirCauses() => Watch("feed");

    [FactNeeding(Need.Chromium)]
    public void AnUnpluggedArrayStaysInViewInANarrowWindow() => Watch("unplugged", "kalman");

    [FactNeeding(Need.Chromium | Need.Shell)]
    public void AServerThatHangsIsNoticedAndSoIsItsReturn() => Watch("hung");

    [FactNeeding(Need.Chromium)]
    public void TheOperatorChoosesARollbackAndIsOfferedToAccept() => Watch("controls");

    [FactNeeding(Need.Chromium | Need.Redis)]
    public void ARedisThatIsFullDownOrTrimmedShows() => Watch("redis");

    private static void Watch(string scenario, string decoder = "cascade")
    {
        using var folder = new ScratchFolder();
        var data = Simulated.Recording(1000, channels: 96).WriteCsv(folder["data.csv"]);
        Cli.Json("train", data, "--decoder", decoder, "--epochs", "1", "-o", folder["m.betz"]);
        var script = Path.Combine(Paths.Repository, "tests", "Betz.Cli.Tests", "Page", "faults.py");
        var outcome = ChildProcess.Run(Needs.Python, "-B", script, scenario, typeof(Tool).Assembly.Location, folder.Root);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
    }
}
