using Microsoft.AspNetCore.Hosting;

namespace Betz.Live.Web;

/// <summary>
/// Keeps a message on the thread that read it. By default it passes through four of the pool's threads on its way in and out,
/// and each may have to wake a sleeping core.
/// </summary>
internal static class SocketThreads
{
    private const string InlineCompletions = "DOTNET_SYSTEM_NET_SOCKETS_INLINE_COMPLETIONS";

    /// <summary>For the whole process. The runtime reads both once, so this must come before any socket or task.</summary>
    public static void ConfigureProcess()
    {
        Environment.SetEnvironmentVariable(InlineCompletions, Environment.GetEnvironmentVariable(InlineCompletions) ?? "1");

        // An idle worker that spins holds a core that a bin may need.
        AppContext.SetData("System.Threading.ThreadPool.UnfairSemaphoreSpinLimit", 0);
    }

    /// <summary>Requests then run on the sockets' own threads, which anything slow must leave.</summary>
    public static IWebHostBuilder UseSocketThreads(this IWebHostBuilder host) =>
        host.UseSockets(sockets => sockets.UnsafePreferInlineScheduling = true);
}
