namespace Betz.Recordings;

/// <summary>A set of times, in seconds, as rising spans that do not touch.</summary>
internal sealed class Intervals
{
    /// <summary>Times this close are the same time: far above a double's error, and far below any sampling step.</summary>
    public const double Slack = 1e-7;

    private readonly List<(double Start, double End)> spans = [];

    /// <summary>Joins spans that touch or overlap, and drops those that are empty or NaN.</summary>
    public Intervals(IEnumerable<(double Start, double End)> any)
    {
        foreach (var (start, end) in any.Where(span => span.End > span.Start).Order())
        {
            if (spans.Count > 0 && start <= spans[^1].End + Slack)
            {
                spans[^1] = (spans[^1].Start, Math.Max(end, spans[^1].End));
            }
            else
            {
                spans.Add((start, end));
            }
        }
    }

    public IReadOnlyList<(double Start, double End)> Spans => spans;

    public double Seconds => spans.Sum(span => span.End - span.Start);

    public Intervals Intersect(Intervals other) => new(other.spans.SelectMany(span => Within(span.Start, span.End)));

    /// <summary>The parts of these spans between two times.</summary>
    public IEnumerable<(double Start, double End)> Within(double start, double end)
    {
        for (var at = Math.Max(LastFrom(start), 0); at < spans.Count && spans[at].Start < end; at++)
        {
            if (spans[at].End > start)
            {
                yield return (Math.Max(start, spans[at].Start), Math.Min(end, spans[at].End));
            }
        }
    }

    public bool Covers(double start, double end) => LastFrom(start + Slack) is >= 0 and var at && end <= spans[at].End + Slack;

    private int LastFrom(double time) => spans.BinarySearch((time, double.PositiveInfinity)) is var at && at < 0 ? ~at - 1 : at;
}
