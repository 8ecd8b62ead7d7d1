using System.Collections.Concurrent;

namespace Betz.Native;

/// <summary>Models by number. Unlike a pointer, a number that was freed or made up can be told from a good one.</summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<ulong, HostedModel> Open = new();
    private static ulong last;

    public static ulong Add(HostedModel model)
    {
        var handle = Interlocked.Increment(ref last);
        Open[handle] = model;
        return handle;
    }

    public static HostedModel Find(ulong handle) => Open.TryGetValue(handle, out var model) ? model : throw Unknown();

    public static void Free(ulong handle)
    {
        if (handle != 0 && !Open.TryRemove(handle, out _))
        {
            throw Unknown();
        }
    }

    private static InvalidInputException Unknown() => new("The model was freed or never opened. Create or load one first.");
}
