namespace Betz.Health;

/// <summary>What the guard has announced: the latest news on each subject, and the first few hundred events of all.</summary>
internal sealed class GuardRecord
{
    public const int MostKept = 200;

    private readonly List<GuardEvent> events = new(MostKept);
    private readonly GuardEvent?[] current = new GuardEvent?[Enum.GetValues<Subject>().Length];
    private GuardTidings fresh;

    public enum Subject
    {
        Signal,
        Channels,
        Rest,
        Labels,
        Tuning,
        Divergence,
    }

    public Action<string>? Notify { get; set; }

    /// <summary>The bin that events are dated by.</summary>
    public long Bin { get; set; }

    public IReadOnlyList<GuardEvent> Events => events;

    public long Announced { get; private set; }

    /// <summary>Rises with every change, so that a reader knows when to look again.</summary>
    public long Changes { get; private set; }

    /// <summary>What is amiss now, or holds adaptation up.</summary>
    public IEnumerable<GuardEvent> Current => current.OfType<GuardEvent>();

    public bool HasAlarm => Array.Exists(current, one => one?.IsAlarm == true);

    public GuardEvent? this[Subject subject] => current[(int)subject];

    /// <summary>What has been announced since the last call.</summary>
    public GuardTidings TakeFresh()
    {
        var taken = fresh;
        fresh = default;
        return taken;
    }

    /// <summary>Announces a condition, unless it is the current one.</summary>
    public void Raise(Subject subject, GuardNews news, int count = 0)
    {
        if (this[subject] is not { } known || (known.News, known.Count) != (news, count))
        {
            current[(int)subject] = Announce(news, count);
        }
    }

    /// <summary>Ends a condition if there is one, with this news or in silence.</summary>
    public void Clear(Subject subject, GuardNews? news = null)
    {
        if (this[subject] is null)
        {
            return;
        }

        current[(int)subject] = null;
        Changes++;
        if (news is { } said)
        {
            Announce(said);
        }
    }

    public GuardEvent Announce(GuardNews news, int count = 0)
    {
        var announced = new GuardEvent(news, Bin, count);
        if (events.Count < MostKept)
        {
            events.Add(announced);
        }

        Announced++;
        Changes++;
        fresh = fresh.With(announced);
        Notify?.Invoke(announced.ToString());
        return announced;
    }
}
