namespace Betz.Recordings;

/// <summary>A fourth-order Butterworth low-pass filter, as two second-order sections from the bilinear transform.</summary>
internal sealed class Butterworth
{
    private const int Order = 4;

    /// <summary>SciPy's length of padding, three times the number of coefficients.</summary>
    private const int Padding = 3 * (Order + 1);

    private readonly (double Gain, double A1, double A2)[] sections;

    public Butterworth(double cutoffHertz, double sampleHertz)
    {
        if (!(cutoffHertz > 0 && cutoffHertz < sampleHertz / 2))
        {
            throw new InvalidInputException(
                $"Samples at {sampleHertz:G5} Hz cannot be smoothed at {cutoffHertz:G5} Hz. " +
                $"Give `Smooth` below {sampleHertz / 2:G5}Hz, or `Smooth: none`.");
        }

        var k = Math.Tan(Math.PI * cutoffHertz / sampleHertz);
        sections = [.. Enumerable.Range(0, Order / 2).Select(pair =>
        {
            var damping = 2 * Math.Sin(Math.PI * ((2 * pair) + 1) / (2 * Order));
            var scale = 1 + (damping * k) + (k * k);
            return (k * k / scale, 2 * ((k * k) - 1) / scale, (1 - (damping * k) + (k * k)) / scale);
        })];
    }

    /// <summary>
    /// Filters forwards and backwards, like SciPy's <c>filtfilt</c>. It looks ahead, so it is for targets only.
    /// </summary>
    public void SmoothWithoutDelay(Span<double> values)
    {
        // Each end is continued by its point reflection, which keeps both its value and its slope.
        var pad = Math.Min(Padding, values.Length - 1);
        var padded = new double[values.Length + (2 * pad)].AsSpan();
        values.CopyTo(padded[pad..]);
        for (var i = 1; i <= pad; i++)
        {
            padded[pad - i] = (2 * values[0]) - values[i];
            padded[pad + values.Length - 1 + i] = (2 * values[^1]) - values[^(i + 1)];
        }

        for (var pass = 0; pass < 2; pass++)
        {
            Filter(padded);
            padded.Reverse();
        }

        padded.Slice(pad, values.Length).CopyTo(values);
    }

    /// <summary>Starts as if the first value had always held.</summary>
    private void Filter(Span<double> values)
    {
        foreach (var (gain, a1, a2) in sections)
        {
            double x1 = values[0], x2 = x1, y1 = x1, y2 = x1;
            foreach (ref var value in values)
            {
                var y = (gain * (value + (2 * x1) + x2)) - (a1 * y1) - (a2 * y2);
                (x2, x1, y2, y1) = (x1, value, y1, y);
                value = y;
            }
        }
    }
}
