using System.Globalization;

namespace Betz.Live.Watching;

/// <summary>Notices a feed that has stopped, or of which nothing is accepted. Any thread may read it.</summary>
internal sealed class FeedWatch(LiveShape shape, Notices notices)
{
    private const int FewestRefusals = 3, RefusalGraceMilliseconds = 1000;
    private const long Never = long.MinValue / 2;

    private readonly double stopGraceMilliseconds = Math.Max(3000, 5000 * shape.SampleSeconds);
    private long acceptedAt = Never, heardAt = Never, heardOnTicks, refusals;
    private volatile string? objection;
    private bool saidStopped, saidRefused;

    public bool HasBegun => Volatile.Read(ref acceptedAt) != Never;

    public Condition? Stopped => IsStopped
        ? ServerFault.FeedStopped.With(
            $"The feed has stopped: no bin has come since {LastHeard}.",
            "Check the program that sends the bins, and its connection.")
        : null;

    public Condition? Refused => IsRefused
        ? ServerFault.BinsRefused.With(
            $"Every bin is refused: {objection}", "Mend the program that sends them, or serve a model that fits them.")
        : null;

    private bool IsStopped => (HasBegun || IsRefused) && Since(ref heardAt) > stopGraceMilliseconds;

    private bool IsRefused => Volatile.Read(ref refusals) >= FewestRefusals && Since(ref acceptedAt) > RefusalGraceMilliseconds;

    private string LastHeard =>
        new DateTime(Volatile.Read(ref heardOnTicks)).ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);

    public static FeedWatch Start(LiveShape shape, Notices notices)
    {
        var watch = new FeedWatch(shape, notices);
        notices.Poll(watch.Announce);
        return watch;
    }

    public void Accept(DateTime arrived)
    {
        Hear(arrived);
        Volatile.Write(ref acceptedAt, heardAt);
        Volatile.Write(ref refusals, 0);
    }

    public void Refuse(DateTime arrived, string reason)
    {
        Hear(arrived);
        objection = reason;
        Volatile.Write(ref refusals, refusals + 1);
    }

    /// <summary>Says what has begun or ended since the last call. No message can prompt that, so a timer does.</summary>
    private void Announce()
    {
        if (IsRefused != saidRefused)
        {
            var refused = Refused;
            saidRefused = refused is not null;
            notices.Say(refused?.ToString() ?? "Bins are accepted again.");
        }

        if (IsStopped != saidStopped)
        {
            var stopped = Stopped;
            saidStopped = stopped is not null;
            notices.Say(stopped?.ToString() ?? "The feed is back.");
        }
    }

    private static long Since(ref long moment) => Environment.TickCount64 - Volatile.Read(ref moment);

    private void Hear(DateTime arrived)
    {
        Volatile.Write(ref heardOnTicks, arrived.Ticks);
        Volatile.Write(ref heardAt, Environment.TickCount64);
    }
}
