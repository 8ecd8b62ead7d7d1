namespace Betz.Teaching;

/// <summary>One kind of label for each of the latest samples, in a ring. NaN throughout is none.</summary>
internal sealed class SampleValues(int capacity, int width)
{
    private readonly float[] values = new float[capacity * width];

    public Span<float> this[long sample] => values.AsSpan((int)(sample % capacity) * width, width);

    public bool Has(long sample) => this[sample].ContainsAnyExcept(float.NaN);

    public void Clear(long sample) => this[sample].Fill(float.NaN);

    /// <summary>Writes the mean of those that a bin's samples have, as a file's bins get it. False if none has any.</summary>
    public bool Gather(long lastSample, int span, Span<float> mean)
    {
        if (span == 1)
        {
            this[lastSample].CopyTo(mean);
            return Has(lastSample);
        }

        var count = 0;
        for (var column = 0; column < width; column++)
        {
            var sum = 0.0;
            count = 0;
            for (var sample = lastSample - span + 1; sample <= lastSample; sample++)
            {
                var value = this[sample][column];
                sum += float.IsNaN(value) ? 0 : value;
                count += float.IsNaN(value) ? 0 : 1;
            }

            mean[column] = (float)(sum / count);
        }

        return count > 0;
    }
}
