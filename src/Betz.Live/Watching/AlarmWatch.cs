using Betz.Health;

namespace Betz.Live.Watching;

/// <summary>Announces each fault of the health monitor when it begins.</summary>
internal sealed class AlarmWatch(Notices notices)
{
    private HealthFaults faults;
    private volatile HealthFinding[] active = [];

    /// <summary>Any thread may read it.</summary>
    public IReadOnlyList<HealthFinding> Active => active;

    public void Follow(HealthMonitor health)
    {
        if (health.Active != faults)
        {
            Report(health, before: faults);
        }
    }

    private void Report(HealthMonitor health, HealthFaults before)
    {
        faults = health.Active;
        active = [.. health.Findings().Where(finding => faults.HasFlag(finding.Fault))];
        foreach (var finding in active.Where(finding => !before.HasFlag(finding.Fault)))
        {
            notices.Say(finding.ToString());
        }
    }
}
