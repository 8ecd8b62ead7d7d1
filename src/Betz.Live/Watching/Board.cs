using Betz.Running;

namespace Betz.Live.Watching;

/// <summary>What the decoding thread writes and any other may read.</summary>
internal sealed class Board
{
    public Board(Runner runner, int extras, Action<string> notify)
    {
        Shape = new LiveShape(runner, extras);
        Ring = new BinRing(runner.Queue, Shape);
        Channels = new ChannelWatch(runner, Shape);
        Notices = new Notices(notify);
        Transport = new TransportWatch(Notices);
    }

    public LiveShape Shape { get; }

    public Counters Counters { get; } = new();

    public BinRing Ring { get; }

    public ChannelWatch Channels { get; }

    public Notices Notices { get; }

    public TransportWatch Transport { get; }
}
