namespace Betz.Health;

/// <summary>The events of one bin, as a bit for each kind, so that a bin can carry them to the log.</summary>
internal readonly record struct GuardTidings(int Kinds, int Count)
{
    public GuardTidings With(GuardEvent one) => new(Kinds | (1 << (int)one.News), Math.Max(Count, one.Count));

    public IEnumerable<GuardEvent> Events(long bin)
    {
        var (kinds, count) = this;
        return Enum.GetValues<GuardNews>(
            ).Where(news => (kinds & (1 << (int)news)) != 0).Select(news => new GuardEvent(news, bin, count));
    }
}
