using System.Text;
using System.Text.Json;
using Betz.Settings;

namespace Betz.Live.Wire;

internal enum MessageKey
{
    Counts,
    Seq,
    Target,
    Reward,
    Reset,
    Control,
    Cursor,
    Goal,
}

/// <summary>Tells Betz's keys from a rig's own, and both from a slip of the finger, which must not be passed over.</summary>
internal static class MessageKeys
{
    /// <summary>A shorter key is one changed letter away from honest words: 'seq' from 'sec'.</summary>
    private const int ShortestToMistype = 5;

    private static readonly byte[][] Known = Utf8(Names<MessageKey>.All);
    private static readonly byte[][] OfReplies = Utf8(["prediction", "learned", "for", "owed", "clicked", "ok", "error"]);

    /// <summary>The keys in use. Unless the server adapts from the cursor, its position and goal are the rig's own.</summary>
    private static ReadOnlySpan<byte[]> InUse(bool pointing) => Known.AsSpan(0, pointing ? Known.Length : (int)MessageKey.Cursor);

    public static MessageKey? Find(ref Utf8JsonReader key, bool pointing)
    {
        for (var index = 0; index < InUse(pointing).Length; index++)
        {
            if (key.ValueTextEquals(Known[index]))
            {
                return (MessageKey)index;
            }
        }

        return null;
    }

    /// <summary>Why a key that Betz does not know cannot be the rig's own; null if it can.</summary>
    public static string? Objection(ReadOnlySpan<byte> key, bool pointing)
    {
        foreach (var known in InUse(pointing))
        {
            if (IsNear(key, known))
            {
                return Suggestion(Encoding.UTF8.GetString(key), Encoding.UTF8.GetString(known));
            }
        }

        foreach (var taken in OfReplies)
        {
            if (key.SequenceEqual(taken))
            {
                return $"Replies have a key '{Encoding.UTF8.GetString(key)}' of their own. Rename the message's.";
            }
        }

        return null;
    }

    private static string Suggestion(string key, string known) =>
        $"The key '{key}' is unknown, and too like '{known}' to pass through. Correct or rename it.";

    private static byte[][] Utf8(IEnumerable<string> words) => [.. words.Select(Encoding.UTF8.GetBytes)];

    /// <summary>Case aside, whether one letter added, dropped, changed or swapped with the next makes the two the same.</summary>
    public static bool IsNear(ReadOnlySpan<byte> key, ReadOnlySpan<byte> known)
    {
        var mayBeMistyped = known.Length >= ShortestToMistype;
        while (!key.IsEmpty && !known.IsEmpty && Same(key[..1], known[..1]))
        {
            key = key[1..];
            known = known[1..];
        }

        if (key.IsEmpty || known.IsEmpty)
        {
            return key.Length + known.Length <= 1;
        }

        var isSwapped = key.Length > 1 && known.Length > 1
            && Same(key[..1], known[1..2]) && Same(key[1..2], known[..1]) && Same(key[2..], known[2..]);
        return isSwapped || Same(key[1..], known) || Same(key, known[1..]) || (mayBeMistyped && Same(key[1..], known[1..]));
    }

    private static bool Same(ReadOnlySpan<byte> one, ReadOnlySpan<byte> other) => Ascii.EqualsIgnoreCase(one, other);
}
