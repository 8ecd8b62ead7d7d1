using Betz.State;

namespace Betz.Testing;

internal static class StateSnapshots
{
    /// <summary>The bytes of every saved buffer, for comparing states.</summary>
    public static byte[] Snapshot(this DecoderState state) => [.. state.Saved.SelectMany(BytesOf)];

    private static byte[] BytesOf(StateBuffer buffer)
    {
        var bytes = new byte[buffer.ByteLength];
        buffer.CopyTo(bytes);
        return bytes;
    }
}
