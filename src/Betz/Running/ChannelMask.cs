namespace Betz.Running;

/// <summary>
/// The model's channels that are left out on purpose. Unlike a value that went missing, they do not stop learning.
/// </summary>
internal sealed class ChannelMask(int channels)
{
    private readonly bool[] masked = new bool[channels];

    public bool[] Flags => masked;

    public bool this[int channel] { get => masked[channel]; set => masked[channel] = value; }

    /// <summary>Makes the masked channels missing. True if there are some, and nothing else is missing.</summary>
    public bool Apply(Span<float> bin)
    {
        if (!masked.AsSpan().Contains(true))
        {
            return false;
        }

        var restIsWhole = true;
        for (var c = 0; c < bin.Length; c++)
        {
            restIsWhole &= masked[c] || float.IsFinite(bin[c]);
            bin[c] = masked[c] ? float.NaN : bin[c];
        }

        return restIsWhole && masked.AsSpan().Contains(false);
    }
}
