using System.Numerics.Tensors;

namespace Betz.Signals;

/// <summary>
/// Joins samples into bins, for files and live rigs alike. A bin sums the last <paramref name="span"/> samples. The first is
/// whole once there are that many, and another follows after every <paramref name="stride"/>.
/// </summary>
internal sealed class Binner(int channels, int stride, int span)
{
    private readonly double[] samples = new double[span * channels];
    private readonly double[] sums = new double[channels];
    private long count;

    /// <summary>Where the caller writes a sample, before <see cref="Advance"/>.</summary>
    public Span<double> Next => Sample(count);

    /// <summary>Takes in <see cref="Next"/>, and tells whether it completes a bin.</summary>
    public bool Advance()
    {
        count++;
        return count >= span && (count - span) % stride == 0;
    }

    /// <summary>Writes the sums, divided. A channel that lacks any sample of the bin is NaN.</summary>
    public void Sum(Span<float> bin, int divisor = 1)
    {
        Array.Clear(sums);
        for (var index = count - span; index < count; index++)
        {
            TensorPrimitives.Add(sums, Sample(index), sums);
        }

        for (var c = 0; c < channels; c++)
        {
            var value = (float)(sums[c] / divisor);
            bin[c] = float.IsFinite(value) ? value : float.NaN;
        }
    }

    /// <summary>Forgets all samples, so that no bin reaches across a gap.</summary>
    public void Restart() => count = 0;

    private Span<double> Sample(long index) => samples.AsSpan((int)(index % span) * channels, channels);
}
