namespace Betz.Live.Loop;

/// <summary>Who sent each of the latest samples, and under which number, so that a label finds its own.</summary>
internal sealed class SampleBook(int capacity)
{
    private readonly (LiveClient Client, long Sequence)[] entries = new (LiveClient, long)[capacity];
    private long samples;

    public long? LastSequence => samples > 0 ? entries[(samples - 1) % capacity].Sequence : null;

    public void Add(LiveClient client, long sequence) => entries[samples++ % capacity] = (client, sequence);

    /// <summary>
    /// The runner's number for the newest sample with this sequence number: the client's own, or else anyone's.
    /// </summary>
    public long? Find(LiveClient client, long sequence)
    {
        long? anothers = null;
        for (var sample = samples - 1; sample >= Math.Max(0, samples - capacity); sample--)
        {
            var entry = entries[sample % capacity];
            if (entry.Sequence != sequence)
            {
                continue;
            }

            if (entry.Client == client || client.LastSequence < 0)
            {
                return sample;
            }

            anothers ??= sample;
        }

        return anothers;
    }
}
