using System.Runtime.InteropServices;
using Betz.Live.Loop;
using Betz.Live.Transports;

namespace Betz.Cli.Wiring;

/// <summary>Runs transports until one of them ends or a signal comes, which then lets the command finish in order.</summary>
internal sealed class Serving : IDisposable
{
    public const string UsualAddress = "127.0.0.1:8080";

    private readonly TaskCompletionSource signalled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PosixSignalRegistration[] signals;

    // The same signal again ends the process at once.
    public Serving() => signals =
    [
        .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP }
            .Select(signal => PosixSignalRegistration.Create(signal, context => context.Cancel = signalled.TrySetResult())),
    ];

    /// <summary>From the environment, where other users of the machine cannot read it.</summary>
    public static string? Token => Environment.GetEnvironmentVariable("BETZ_TOKEN");

    /// <summary>Starts the transports, tells <paramref name="ready"/> where they listen, and disposes them at the end.</summary>
    public void Run(LiveLoop loop, IReadOnlyList<ITransport> transports, Action<IReadOnlyList<string>> ready)
    {
        try
        {
            loop.Checkpoints.NeverServed = true;
            ready([.. transports.Select(transport => transport.StartAsync().GetAwaiter().GetResult())]);
            loop.Checkpoints.NeverServed = false;
            Task.WhenAny([signalled.Task, loop.Ended, .. transports.Select(transport => transport.Ended)]).Unwrap().Wait();
        }
        finally
        {
            Task.WaitAll(transports.Select(transport => transport.DisposeAsync().AsTask()));
        }
    }

    public void Dispose() => Array.ForEach(signals, signal => signal.Dispose());
}
