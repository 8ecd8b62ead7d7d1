using System.Text.Json.Nodes;
using Betz.Health;
using Betz.Running;
using Betz.Settings;

namespace Betz.Cli.Output;

internal static class GuardOutput
{
    private const int MostPrinted = 10;

    /// <summary>Tells what the guard did in a run, and returns the same for <c>--json</c>.</summary>
    public static JsonObject ReportGuard(this Terminal terminal, Runner runner)
    {
        var record = runner.Record;
        foreach (var one in record.Events.Take(MostPrinted))
        {
            (one.IsAlarm ? terminal.Warn : (Action<string>)terminal.Note)(one.ToString());
        }

        if (record.Announced > MostPrinted)
        {
            terminal.Note(
                $"The guard has {record.Announced - MostPrinted} more notices; --json lists the first {GuardRecord.MostKept}.");
        }

        return new JsonObject
        {
            ["mode"] = Names<Guard>.Of(runner.Guard),
            ["withheld_bins"] = runner.Tally.Withheld,
            ["announced"] = record.Announced,
            ["events"] = Json.List(record.Events, Describe),
            ["at_end"] = Json.List(record.Current, Describe),
        };
    }

    private static JsonObject Describe(GuardEvent one) => new()
    {
        ["event"] = one.Name,
        ["bin"] = one.Bin,
        ["alarm"] = one.IsAlarm,
        ["cause"] = one.Cause,
        ["remedy"] = one.Remedy,
    };
}
