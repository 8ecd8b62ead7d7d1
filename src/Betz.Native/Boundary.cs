using System.Runtime.InteropServices;
using System.Text;

namespace Betz.Native;

/// <summary>Checks what comes from C, and turns exceptions into a status and a message.</summary>
internal static unsafe class Boundary
{
    public const int Ok = 0;

    private const int Invalid = -1;
    private const int Failed = -2;
    private const int MessageBytes = 4096;

    [ThreadStatic]
    private static byte[]? message;

    public static byte* LastError => (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(Message, 0);

    private static byte[] Message => message ??= GC.AllocateArray<byte>(MessageBytes, pinned: true);

    public static int Report(Exception error)
    {
        WriteText(error.Message, Message);
        return error is InvalidInputException ? Invalid : Failed;
    }

    /// <summary>Writes as many whole characters as fit, and the closing zero.</summary>
    public static void WriteText(string text, Span<byte> destination)
    {
        System.Text.Unicode.Utf8.FromUtf16(text, destination[..^1], out _, out var written);
        destination[written] = 0;
    }

    public static string Text(byte* text, string name) =>
        Encoding.UTF8.GetString(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(NotNull(text, name)));

    public static Span<byte> Room(byte* text, nuint size) => size > 0
        ? new Span<byte>(NotNull(text, "text"), (int)Math.Min(size, int.MaxValue))
        : throw new InvalidInputException("'size' must leave room for the closing zero.");

    public static Span<float> Floats(float* values, nuint length, string name) => length <= int.MaxValue
        ? new Span<float>(length == 0 ? values : NotNull(values, name), (int)length)
        : throw new InvalidInputException($"'{name}' has {length} values. Give at most {int.MaxValue} in one call.");

    public static T* NotNull<T>(T* pointer, string name)
        where T : unmanaged => pointer is not null ? pointer : throw new InvalidInputException($"'{name}' must not be NULL.");

    public static Dictionary<string, string> KeysAndValues(byte** texts)
    {
        var settings = new Dictionary<string, string>();
        for (; texts is not null && *texts is not null; texts++)
        {
            var text = Text(*texts, "settings");
            if (text.Split('=', 2) is not [var key, var value])
            {
                throw new InvalidInputException($"The setting '{text}' has no value. Write it as key=value.");
            }

            settings[key] = value;
        }

        return settings;
    }
}
