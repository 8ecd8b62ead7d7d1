using System.Diagnostics.CodeAnalysis;

namespace Betz.Live.Loop;

/// <summary>
/// Wakes one sleeping thread. The framework's slim waits spin and yield first, and a thread that has yielded its core may not
/// get it back for milliseconds.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Any thread may ring at any time, so only the finaliser can free it.")]
internal sealed class Doorbell
{
    private readonly AutoResetEvent rung = new(false);

    public void Ring() => rung.Set();

    /// <summary>Returns at once if it has rung since the last wait.</summary>
    public void Wait(int milliseconds = Timeout.Infinite) => rung.WaitOne(milliseconds);
}
