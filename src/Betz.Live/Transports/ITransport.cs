namespace Betz.Live.Transports;

/// <summary>
/// A way for bins to reach a loop, through <c>LiveLoop.Connect</c>. It is disposed before the loop, started or not.
/// </summary>
internal interface ITransport : IAsyncDisposable
{
    /// <summary>Completes if the server should stop, as at the end of input. A fault stops it with that error.</summary>
    Task Ended { get; }

    /// <summary>Returns once bins can arrive, with where, for the line that says <c>ready</c>.</summary>
    Task<string> StartAsync();
}
