using Betz.Live.Watching;

namespace Betz.Live.Redis;

/// <summary>What Redis 7 knows of a stream: how many entries were ever added, how many are left, and the last one's id.</summary>
internal readonly record struct StreamCensus(long Added, long Length, StreamId Last);

/// <summary>Finds entries that were trimmed before they were read. Ids cannot show that, so it keeps count.</summary>
internal sealed class TrimWatch(StreamCursor cursor, Board board)
{
    private const int PeriodMilliseconds = 1000;

    private long dueAt;

    /// <summary>Asks Redis, unless entries are flowing in time and it was asked lately.</summary>
    public void Check(StreamConnection connection)
    {
        var keepsUp = cursor is { Fetched: > 0, WasFull: false };
        if (cursor.Passed is not { } passed || (keepsUp && Environment.TickCount64 < dueAt))
        {
            return;
        }

        dueAt = Environment.TickCount64 + PeriodMilliseconds;
        if (connection.Census(cursor.Stream) is not { } census)
        {
            return;
        }

        // Short of the end, only entries that are gone for certain count. A stream made anew gives a negative gap.
        var gap = census.Last == cursor.Position ? census.Added - passed : Math.Max(0, census.Added - census.Length - passed);
        cursor.Passed = passed + gap;
        if (gap > 0)
        {
            Report(board.Counters.Add(Counter.TrimmedEntries, gap));
        }
    }

    private void Report(long total) => board.Transport.Lose(ServerFault.RedisTrimmed.With(
        $"The stream '{cursor.Stream}' was trimmed past bins that had not been read: {total} are lost so far.",
        "Raise the producer's MAXLEN, or find what holds the server up."));
}
