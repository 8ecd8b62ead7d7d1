using Betz.Decoders.Cascade.Float.Parts;
using Betz.Decoders.Integer;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer.Parts;

/// <summary><see cref="ErrorScale"/> in integers, for all of a branch's neurons. Mean squares are in Q8.</summary>
internal sealed class IntegerErrorScale
{
    /// <summary>Errors are in Q10 once they are normalised.</summary>
    public const int ErrorBits = 10;

    private readonly long[] meanSquares;
    private readonly int[] seen;
    private readonly int scaleBins;

    /// <summary>After the neurons' mean squares comes the one that the latents share.</summary>
    public IntegerErrorScale(IntegerLayout layout, string prefix, int neurons, BinTiming timing)
    {
        meanSquares = layout.Array<long>($"{prefix}mean_squares", neurons + 1, StateRole.Learning);
        scaleBins = layout.Size("SCALE_BINS", timing.Bins(ErrorScale.StepsPerMean));
        seen = layout.Indices($"{prefix}errors_seen", 1, scaleBins + 1, StateRole.Learning);
    }

    /// <summary>Counts a learning step, and returns its share in the means.</summary>
    public int NextShare()
    {
        seen[0] = Math.Min(seen[0] + 1, scaleBins);
        return Inverse((ulong)seen[0]);
    }

    /// <summary>Divides each error by its own root mean square.</summary>
    public void Normalise(Span<short> errors, int firstNeuron, int share)
    {
        for (var n = 0; n < errors.Length; n++)
        {
            errors[n] = Saturate16(Scale(errors[n], InverseRms(firstNeuron + n, errors[n] * errors[n], share)));
        }
    }

    /// <summary>Divides the latents' errors by the root mean square of them all.</summary>
    public void NormaliseTogether(ReadOnlySpan<short> errors, Span<short> normalised, int share)
    {
        var square = Scale(IntegerCascadeKernels.Dot(errors, errors), Inverse((ulong)errors.Length));
        var scale = InverseRms(meanSquares.Length - 1, square, share);
        for (var i = 0; i < errors.Length; i++)
        {
            normalised[i] = Saturate16(Scale(errors[i], scale));
        }
    }

    private int InverseRms(int index, long square, int share)
    {
        meanSquares[index] = Math.Max(0, meanSquares[index] + Scale((square * 256) - meanSquares[index], share));
        return InverseSqrt((ulong)meanSquares[index], ErrorBits + 4);
    }
}
