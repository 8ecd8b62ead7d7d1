using System.Numerics.Tensors;

namespace Betz.Health;

/// <summary>
/// Tells a long rest from the inputs alone. Movement makes the channels rise and fall over tenths of a second, so that each bin
/// resembles those just before it; at rest little but noise is left.
/// </summary>
internal sealed class RestGauge(int channels, double binSeconds)
{
    /// <summary>Shares of the usual resemblance. The real recordings rarely fall to the first while the animal works.</summary>
    private const float Begins = 0.2f, Ends = 0.4f;

    /// <summary>A step in the signal resembles itself far more than movement does, and must not set the standard.</summary>
    private const float MostResemblance = 1;

    private readonly float[] slow = new float[channels], smooth = new float[channels], swing = new float[channels];
    private readonly float slowShare = ShareOf(2, binSeconds), smoothShare = ShareOf(0.2, binSeconds);
    private readonly float recentShare = ShareOf(5, binSeconds), usualShare = ShareOf(60, binSeconds);
    private float recent, usual;
    private int bins;

    public bool Rests { get; private set; }

    /// <summary>How strongly the channels have risen and fallen of late, as a share of the usual.</summary>
    public float Vigour => usual > 0 ? recent / usual : 1;

    public static float ShareOf(double seconds, double binSeconds) => (float)Math.Min(0.5, binSeconds / seconds);

    public void Observe(ReadOnlySpan<float> standardised)
    {
        bins = Math.Min(bins + 1, 1 << 24);
        TensorPrimitives.Lerp(slow, standardised, Math.Max(slowShare, 1f / bins), slow);
        TensorPrimitives.Subtract(standardised, slow, swing);
        var resemblance = Math.Min(TensorPrimitives.Dot(swing, smooth) / channels, MostResemblance);
        TensorPrimitives.Lerp(smooth, swing, smoothShare, smooth);
        recent = float.Lerp(recent, resemblance, Math.Max(recentShare, 1f / bins));

        // Where movement shows too faintly to be told from noise, its absence says nothing.
        var noise = MathF.Sqrt(smoothShare * recentShare / 4 / channels);
        Rests = bins * recentShare > 2 && usual > 5 * noise && recent < (Rests ? Ends : Begins) * usual;

        // What still shows movement plainly is at most a weaker signal, and in time becomes the usual one.
        usual = Rests && recent < 5 * noise ? usual : float.Lerp(usual, resemblance, Math.Max(usualShare, 1f / bins));
    }

    /// <summary>Takes the present for movement, however faint it is.</summary>
    public void Accept()
    {
        usual = Rests ? Math.Max(recent, 0) : usual;
        Rests = false;
    }
}
