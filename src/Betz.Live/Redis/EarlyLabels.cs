namespace Betz.Live.Redis;

/// <summary>Labels whose clocks match no bin. A task may be ahead of the binner, so each waits a while for its bin.</summary>
internal sealed class EarlyLabels(int patienceInBins)
{
    public const int Capacity = 64;

    private readonly Queue<(StreamEntry Entry, long Deadline)> waiting = new(Capacity);
    private readonly Stack<StreamEntry> spare = new(), lent = new();
    private long bins;

    public bool TryHold(StreamEntry entry)
    {
        if (waiting.Count + lent.Count == Capacity)
        {
            return false;
        }

        var copy = spare.TryPop(out var used) ? used : new();
        copy.CopyFrom(entry);
        waiting.Enqueue((copy, bins + patienceInBins));
        return true;
    }

    /// <summary>After a bin: hands over each label that has found its own, or waited in vain.</summary>
    public void Release(Func<StreamEntry, bool> isMatched, Action<StreamEntry> post)
    {
        bins++;
        for (var left = waiting.Count; left > 0; left--)
        {
            var label = waiting.Dequeue();
            if (bins < label.Deadline && !isMatched(label.Entry))
            {
                waiting.Enqueue(label);
                continue;
            }

            lent.Push(label.Entry);
            post(label.Entry);
        }
    }

    /// <summary>Takes back those that were handed over, once they are answered.</summary>
    public void Reclaim()
    {
        while (lent.TryPop(out var entry))
        {
            spare.Push(entry);
        }
    }
}
