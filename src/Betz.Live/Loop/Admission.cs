using Betz.Teaching;

namespace Betz.Live.Loop;

/// <summary>The checks on values that every message passes, whichever transport brought it.</summary>
internal static class Admission
{
    public static string? Objection(Exchange message)
    {
        if (message.Sequence is < 0 or long.MaxValue)
        {
            return "A sequence number must be a whole number from 0 to 2^63 - 2.";
        }

        if (message.Request == Request.Bin && message.Counts.ContainsAny(float.PositiveInfinity, float.NegativeInfinity))
        {
            return "A count is not finite. Send numbers, and null for a channel that is missing.";
        }

        foreach (var value in message.LabelKind == LabelKind.None ? [] : message.Label.AsSpan())
        {
            if (float.IsInfinity(value))
            {
                return "A label is not finite. Leave out one that is unknown.";
            }

            if (message.LabelKind == LabelKind.Reward && value is not (0 or 1 or float.NaN))
            {
                return "A reward must be 1 for right, 0 for wrong, or null for unknown.";
            }
        }

        return null;
    }
}
