namespace Betz.Live.Watching;

/// <summary>What a transport finds amiss on its way to the rig. One thread writes, and any may read.</summary>
internal sealed class TransportWatch(Notices notices)
{
    /// <summary>A loss is over at once, but must stay up long enough to be seen.</summary>
    private const int LossShownMilliseconds = 60_000;

    private volatile Condition? outage, loss;
    private long lossEndsAt;

    public Condition? Outage => outage;

    public Condition? Loss => Environment.TickCount64 < Volatile.Read(ref lossEndsAt) ? loss : null;

    /// <summary>Announces an outage when it begins, and again if it turns into another kind.</summary>
    public void Fail(Condition cause)
    {
        if (outage?.Fault != cause.Fault)
        {
            notices.Say(cause.ToString());
        }

        outage = cause;
    }

    public void Recover(string news)
    {
        outage = null;
        notices.Say(news);
    }

    /// <summary>Announces only the first of losses that follow closely on one another.</summary>
    public void Lose(Condition cause)
    {
        if (Loss is null)
        {
            notices.Say(cause.ToString());
        }

        loss = cause;
        Volatile.Write(ref lossEndsAt, Environment.TickCount64 + LossShownMilliseconds);
    }
}
