namespace Betz.Encoders;

/// <summary>Turns timestamped events, such as orders, alarms or spikes, into bins of counts.</summary>
public static class EventEncoder
{
    /// <summary>A longer gap is a clock in another unit or from another origin, and would yield empty bins without end.</summary>
    private const long LongestGap = 100_000_000;

    /// <summary>Yields each bin, empty ones too, as soon as a later event shows it complete, and the last at the end.</summary>
    /// <param name="events">Times in rising order, and channels counted from 0.</param>
    /// <param name="channels">The number of channels.</param>
    /// <param name="binSeconds">The width of a bin. An event on an edge belongs to the later bin.</param>
    /// <param name="startSeconds">When the first bin begins.</param>
    /// <exception cref="InvalidInputException">An event is too late for its bin, or has no such channel.</exception>
    public static IEnumerable<float[]> Bin(
        IEnumerable<(double Seconds, int Channel)> events, int channels, double binSeconds, double startSeconds = 0)
    {
        return channels >= 1 && binSeconds > 0 && double.IsFinite(binSeconds + startSeconds)
            ? Bins()
            : throw new InvalidInputException("Events need at least one channel, a positive bin width and a finite start.");

        IEnumerable<float[]> Bins()
        {
            var (counts, open, any) = (new float[channels], 0L, false);
            foreach (var (seconds, channel) in events)
            {
                // The allowance keeps 0.3 / 0.1 from falling short of 3.
                var bin = Math.Floor(((seconds - startSeconds) / binSeconds) + 1e-9);
                if (!(bin >= open && bin - open <= LongestGap) || (uint)channel >= channels)
                {
                    throw new InvalidInputException(
                        $"The event at {seconds} s on channel {channel} does not fit. Give times in rising order from the " +
                        $"start, {startSeconds} s, and channels from 0 to {channels - 1}.");
                }

                for (; open < bin; open++)
                {
                    yield return counts;
                    counts = new float[channels];
                }

                counts[channel]++;
                any = true;
            }

            if (any)
            {
                yield return counts;
            }
        }
    }
}
