using System.Text.Json;
using System.Text.Json.Nodes;
using Betz.Health;

namespace Betz.Cli.Output;

internal static class HealthOutput
{
    /// <summary>Warns of each fault with its remedy, and returns the same for <c>--json</c> with the gauges' extremes.</summary>
    public static JsonObject Report(this Terminal terminal, HealthMonitor health)
    {
        var findings = health.Findings();
        foreach (var finding in findings)
        {
            terminal.Warn(finding.ToString());
        }

        return new JsonObject
        {
            ["faults"] = Json.List(findings, finding => new JsonObject
            {
                ["fault"] = JsonNamingPolicy.SnakeCaseLower.ConvertName(finding.Fault.ToString()),
                ["bin"] = finding.Bin,
                ["symptom"] = finding.Symptom,
                ["remedy"] = finding.Remedy,
            }),
            ["lowest_rate"] = Json.Number(health.Extremes.LowestRate),
            ["highest_load"] = Json.Number(health.Extremes.HighestLoad),
            ["error_ratio"] = Json.Number(health.Extremes.ErrorRatio),
            ["weight_jitter"] = Json.Number(health.Extremes.Jitter),
        };
    }
}
