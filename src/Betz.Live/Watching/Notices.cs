using System.Threading.Channels;
using Betz.Settings;

namespace Betz.Live.Watching;

/// <summary>Carries messages for the operator off the decoding thread, since a terminal or a pipe can block.</summary>
internal sealed class Notices : IDisposable
{
    private const int Kept = 20;
    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(250);

    private readonly Channel<string> queue =
        Channel.CreateBounded<string>(new BoundedChannelOptions(256) { FullMode = BoundedChannelFullMode.DropOldest });

    private readonly Task delivery;
    private volatile string[] recent = [];
    private Timer? poll;

    public Notices(Action<string> notify) => delivery = Task.Run(async () =>
    {
        await foreach (var text in queue.Reader.ReadAllAsync())
        {
            recent = [.. recent.TakeLast(Kept - 1), text];
            notify(text);
        }
    });

    public IReadOnlyList<string> Recent => recent;

    public void Say(string text) => queue.Writer.TryWrite(OptionNames.AsFlags(text));

    /// <summary>Until disposal, keeps asking the one announcer whose news is that nothing happens. Calls never overlap.</summary>
    public void Poll(Action announce)
    {
        var turn = new Lock();
        poll = new Timer(_ =>
        {
            lock (turn)
            {
                announce();
            }
        }, null, PollPeriod, PollPeriod);
    }

    public void Dispose()
    {
        poll?.Dispose();
        queue.Writer.TryComplete();
        delivery.Wait(TimeSpan.FromSeconds(2));
    }
}
