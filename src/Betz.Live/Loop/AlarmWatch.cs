using Betz.Health;
using Betz.Models;

namespace Betz.Live.Loop;

/// <summary>Shows each finished bin to the health monitor, and announces a fault when it begins.</summary>
internal sealed class AlarmWatch(Model model, Notices notices)
{
    private readonly HealthMonitor health = new(model);
    private HealthFaults faults;
    private volatile HealthFinding[] active = [];

    /// <summary>Any thread may read it.</summary>
    public IReadOnlyList<HealthFinding> Active => active;

    public void Observe(BinRecord record)
    {
        health.Observe(record.Prediction, record.LabelKind == LabelKind.Target ? record.Label : default);
        if (health.Active != faults)
        {
            Report(before: faults);
        }
    }

    private void Report(HealthFaults before)
    {
        faults = health.Active;
        active = [.. health.Findings().Where(finding => faults.HasFlag(finding.Fault))];
        foreach (var finding in active.Where(finding => !before.HasFlag(finding.Fault)))
        {
            notices.Say(finding.ToString());
        }
    }
}
