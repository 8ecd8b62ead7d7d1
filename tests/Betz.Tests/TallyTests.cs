namespace Betz.Tests;

/// <summary>The script that gives CI's verdict.</summary>
public class TallyTests
{
    [TheoryNeeding(Need.Python)]
    [InlineData(Needs.NoRecordings, 0)]
    [InlineData(Needs.HostIsNotLoopback, 0)]
    [InlineData("No C compiler named cc.", 1)]
    [InlineData("", 1)]
    public void A_skip_fails_unless_no_checkout_could_prevent_it(string reason, int exitCode)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["run.trx"], $"""
            <TestRun xmlns="http://microsoft.com/schemas/VisualStudio/TeamTest/2010"><Results>
              <UnitTestResult testName="First" outcome="Passed" />
              <UnitTestResult testName="Second" outcome="NotExecuted">
                <Output><ErrorInfo><Message>{reason}</Message></ErrorInfo></Output>
              </UnitTestResult>
            </Results></TestRun>
            """);
        var outcome = ChildProcess.Run(Needs.Python, Path.Combine(Paths.Repository, ".ci", "tally.py"), folder.Root);
        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.EndsWith("\n1 passed, 0 failed, 1 skipped\n", outcome.Output, StringComparison.Ordinal);
    }
}
