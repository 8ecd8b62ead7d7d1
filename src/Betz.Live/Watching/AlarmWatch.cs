using Betz.Health;
using Betz.Running;
using Betz.Settings;
using static Betz.Health.GuardRecord;

namespace Betz.Live.Watching;

/// <summary>
/// Shows other threads what the guard and the health monitor find. The guard announces itself; the monitor is announced here.
/// </summary>
internal sealed class AlarmWatch(Runner runner, ChannelWatch channels, Notices notices)
{
    private static readonly Subject[] Pausing = [Subject.Signal, Subject.Labels, Subject.Rest];

    private static readonly Condition UnguardedDead = new(
        Names<GuardNews>.Of(GuardNews.DeadChannels),
        "A tenth of the channels or more are silent, stuck or missing, and the guard is off.",
        "Check their wiring, mask them, or turn the guard on.");

    private HealthFaults faults;
    private (long Guard, long Monitor) seenChanges;
    private bool wereUnguardedDead;
    private volatile Snapshot latest = new([], [], null);

    public IReadOnlyList<Condition> Active => latest.Alarms;

    /// <summary>What is worth showing, but no fault.</summary>
    public IReadOnlyList<Condition> Remarks => latest.Remarks;

    /// <summary>Why the guard holds adaptation up, or null.</summary>
    public string? Pause => latest.Pause;

    /// <summary>Turning the guard off must not make a dead array look well.</summary>
    private bool AreUnguardedDead => runner.Guard == Guard.Off && 10 * channels.Life.DeadCount >= runner.Model.Channels;

    public void Follow()
    {
        var health = runner.Health!;
        var changes = (runner.Record.Changes, health.LastAlarmedBin);
        if (changes != seenChanges || health.Active != faults || AreUnguardedDead != wereUnguardedDead)
        {
            seenChanges = changes;
            Publish(health);
        }
    }

    private static Condition Describe(GuardEvent news) => new(news.Name, news.Cause, news.Remedy);

    private static Condition Describe(HealthFinding finding) =>
        new(Names<HealthFaults>.Of(finding.Fault), finding.Symptom, finding.Remedy);

    private void Publish(HealthMonitor health)
    {
        var findings = health.Current();
        var guarded = runner.Record.Current.ToLookup(news => news.IsAlarm, Describe);
        var pause = Pausing.Select(subject => runner.Record[subject]?.Cause).FirstOrDefault(cause => cause is not null);
        Condition[] unguarded = AreUnguardedDead ? [UnguardedDead] : [];
        latest = new Snapshot([.. guarded[true], .. unguarded, .. findings.Select(Describe)], [.. guarded[false]], pause);
        Announce(findings, before: faults, now: health.Active);
        if (AreUnguardedDead && !wereUnguardedDead)
        {
            notices.Say(UnguardedDead.ToString());
        }

        faults = health.Active;
        wereUnguardedDead = AreUnguardedDead;
    }

    private void Announce(IReadOnlyList<HealthFinding> findings, HealthFaults before, HealthFaults now)
    {
        foreach (var finding in findings.Where(finding => !before.HasFlag(finding.Fault)))
        {
            notices.Say(finding.ToString());
        }

        foreach (var fault in Enum.GetValues<HealthFaults>().Where(fault => before.HasFlag(fault) && !now.HasFlag(fault)))
        {
            notices.Say($"The alarm {Names<HealthFaults>.Of(fault)} is over.");
        }
    }

    private sealed record Snapshot(Condition[] Alarms, Condition[] Remarks, string? Pause);
}
