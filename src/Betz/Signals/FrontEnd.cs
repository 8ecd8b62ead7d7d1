using System.Globalization;
using Betz.Settings;

namespace Betz.Signals;

/// <summary>
/// Turns a rig's samples into a model's bins, as its training file was read: channel choice, bins, then window.
/// </summary>
internal sealed class FrontEnd
{
    private const int MostHeldValues = 50_000_000;

    private readonly Binner? binner;

    /// <summary>NeuroBench's protocol counts any number of spikes in a bin as one.</summary>
    private readonly bool isBinary;

    private FrontEnd(int channels, int[] picks, int stride, int span, bool isBinary)
    {
        Channels = channels;
        Picks = picks;
        Stride = stride;
        Span = span;
        this.isBinary = isBinary;
        var changesNothing = span == 1 && !isBinary && picks.SequenceEqual(Enumerable.Range(0, channels));
        binner = changesNothing ? null : new Binner(picks.Length, stride, span);
    }

    /// <summary>The channels in a sample.</summary>
    public int Channels { get; }

    /// <summary>For each of the model's channels, its place in a sample.</summary>
    public int[] Picks { get; }

    /// <summary>The samples from one bin to the next.</summary>
    public int Stride { get; }

    /// <summary>The samples in a bin.</summary>
    public int Span { get; }

    /// <summary>For samples that are the model's bins already, but for any surplus channels.</summary>
    public static FrontEnd Direct(int channels, IReadOnlyList<int> surplus)
    {
        var width = channels + surplus.Count;
        return new FrontEnd(width, [.. Enumerable.Range(0, width).Except(surplus)], stride: 1, span: 1, isBinary: false);
    }

    /// <summary>For samples with all the channels of the file that a model's selection was made from.</summary>
    public static FrontEnd OfRig(IReadOnlyDictionary<string, string> selection, int channels)
    {
        var stored = int.TryParse(selection.GetValueOrDefault("input-width"), CultureInfo.InvariantCulture, out var width);
        width = stored ? width : channels;
        var list = selection.GetValueOrDefault("rig-channels") ?? selection.GetValueOrDefault("channels") ?? $"1-{width}";
        var picks = list == "none" ? [] : IndexList.Parse(list, width, "The model's choice of channels", "its file");
        return picks.Length == channels
            ? new FrontEnd(width, picks, stride: 1, span: 1, isBinary: false)
            : throw new InvalidInputException(
                $"The model does not say which of its file's {width} channels are its {channels} inputs, since they were " +
                "chosen by area or unit. Leave out `Raw` and send those inputs, or train it again with `Channels`.");
    }

    /// <summary>The same channels, from samples of a given width that are summed to the selection's bins and window.</summary>
    public FrontEnd Joining(double sampleSeconds, double binSeconds, IReadOnlyDictionary<string, string> selection)
    {
        var windowSeconds = selection.TryGetValue("window", out var window)
            ? Duration.Parse(window, "The model's window").TotalSeconds
            : binSeconds;
        var stride = SamplesIn(binSeconds, sampleSeconds, "bins");
        var span = Math.Max(stride, SamplesIn(windowSeconds, sampleSeconds, "windows"));
        return new FrontEnd(Channels, Picks, stride, span, isBinary: selection.GetValueOrDefault("protocol") == "neurobench");
    }

    /// <summary>Takes in a sample. If it completes a bin, writes that and returns true.</summary>
    public bool Push(ReadOnlySpan<float> sample, Span<float> bin)
    {
        if (binner is null)
        {
            sample.CopyTo(bin);
            return true;
        }

        var chosen = binner.Next;
        for (var c = 0; c < Picks.Length; c++)
        {
            chosen[c] = sample[Picks[c]];
        }

        if (!binner.Advance())
        {
            return false;
        }

        binner.Sum(bin);
        for (var c = 0; isBinary && c < bin.Length; c++)
        {
            bin[c] = Math.Min(bin[c], 1);
        }

        return true;
    }

    public void Restart() => binner?.Restart();

    public bool ActsAs(FrontEnd other) => Picks.SequenceEqual(other.Picks)
        && (Channels, Stride, Span, isBinary) == (other.Channels, other.Stride, other.Span, other.isBinary);

    private int SamplesIn(double seconds, double sampleSeconds, string what)
    {
        var samples = Math.Round(seconds / sampleSeconds);
        var isWhole = samples >= 1 && Math.Abs((seconds / sampleSeconds) - samples) <= Math.Min(0.01 * samples, 0.1);
        if (!isWhole)
        {
            throw new InvalidInputException(
                $"The model works in {what} of {Duration.Format(seconds)}, which is not a whole number of bins of " +
                $"{Duration.Format(sampleSeconds)}. Send bins that divide it, and name their width with `Bin`.");
        }

        return samples * Picks.Length <= MostHeldValues ? (int)samples : throw new InvalidInputException(
            $"The model's {what} would hold {samples} bins of {Duration.Format(sampleSeconds)}. Send wider bins.");
    }
}
