namespace Betz.Live.Benchmark;

/// <summary>A transport under test. Its server and its echo each run as a process that prints a line with <c>ready</c>.</summary>
internal interface IRoute
{
    string Name { get; }

    /// <summary>The options of <c>betz serve</c> that choose this transport. Asked for just before the server starts.</summary>
    string[] ServeArguments();

    /// <summary>What <see cref="EchoAsync"/> is given in its own process.</summary>
    string[] EchoArguments() => [];

    /// <summary>Answers each bin with a reply of a prediction's size, and does nothing else.</summary>
    Task EchoAsync(string[] arguments);

    ILink Connect(string readyLine);
}

/// <summary>A client. One thread sends while another receives.</summary>
internal interface ILink : IDisposable
{
    void Send(long sequence, ReadOnlySpan<float> counts, ReadOnlySpan<float> target);

    /// <summary>Calls back with the sequence number of each reply, until cancelled.</summary>
    Task ReceiveAsync(Action<long> answered, CancellationToken cancel);
}
