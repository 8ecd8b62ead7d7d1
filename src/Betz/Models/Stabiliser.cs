using System.Numerics.Tensors;
using Betz.Decoders;
using Betz.Numerics;
using Betz.State;

namespace Betz.Models;

/// <summary>
/// Gives standardised bins the joint structure that they had in training, with no labels (after Degenhart et al. 2020). Today's
/// factors are named by the channels that have changed least, and each bin gets what they would have added to it then.
/// </summary>
internal sealed class Stabiliser
{
    public const int MostFactors = 16;

    /// <summary>Of a large change in loadings. Some of any change is noise, or a change in behaviour.</summary>
    private const float Trust = 0.9f;

    /// <summary>A squared change of this share of the loadings gets half that trust. Less is usual within one day.</summary>
    private const float DoubtfulChange = 0.3f;

    /// <summary>
    /// Under this share of their usual power, over some seconds, the factors are idle. Following that would let them fade, and
    /// the correction would then distort the next movements.
    /// </summary>
    private const float IdlePower = 0.45f;

    private const float PowerSteps = 60;

    /// <summary>What channels share is slower than their own noise.</summary>
    private const double SmoothingSeconds = 0.1;

    private const float LargestInput = 6;

    /// <summary>In learning steps: the sums span a quarter of the time since training, from 10 s up to a minute.</summary>
    private const int ShortestMemory = 200, LongestMemory = 1200;

    private const int StepsPerFit = 40, MostFitsCounted = 4 * LongestMemory / StepsPerFit;

    /// <summary>Steps like those of training that enter each fit, so that a factor which has faded can return.</summary>
    private const float StepsAsTrained = 0.5f;

    private readonly Matrix trained, correction, smoothed, misfits, weighted, rotation, firstSquare, secondSquare;
    private readonly int[] clock, steps, fits;
    private readonly float[] power;
    private readonly int binsPerStep;
    private readonly float decay;

    public Stabiliser(int channels, int factorCount, double binSeconds)
    {
        Today = new FactorModel(State, factorCount, channels);
        binsPerStep = new BinTiming(binSeconds).Bins(1);
        decay = (float)Math.Exp(-binSeconds / SmoothingSeconds);
        trained = State.Matrix("trained_loadings", factorCount, channels, StateRole.Learning);
        correction = State.Matrix("correction", factorCount, channels, StateRole.Weights);
        smoothed = State.Matrix("smoothed", 1, channels, StateRole.Activity);
        clock = State.Indices("clock", 1, binsPerStep, StateRole.Learning);
        steps = State.Indices("steps", 1, StepsPerFit, StateRole.Learning);
        fits = State.Indices("fits", 1, MostFitsCounted + 1, StateRole.Weights);
        power = State.Array<float>("power", 1, StateRole.Learning);
        misfits = State.Matrix("misfits", 2, channels, StateRole.Scratch);
        weighted = State.Matrix("weighted", factorCount, channels, StateRole.Scratch);
        rotation = State.Matrix("rotation", factorCount, factorCount, StateRole.Scratch);
        firstSquare = State.Matrix("first_square", factorCount, factorCount, StateRole.Scratch);
        secondSquare = State.Matrix("second_square", factorCount, factorCount, StateRole.Scratch);
    }

    public DecoderState State { get; } = new();

    public FactorModel Today { get; }

    public int Factors => trained.Rows;

    /// <summary>Until it has, bins pass unchanged.</summary>
    public bool HasMoved => fits[0] > 0;

    /// <summary>Takes the factors that have been fitted so far for those of training.</summary>
    public void Start()
    {
        Today.Loadings.Values.CopyTo(trained.Values);
        Today.Forget(ShortestMemory);
        power[0] = 1;
        State.ClearActivity();
    }

    /// <summary>Takes in a bin, and returns the padded smoothed one. White noise keeps its variance.</summary>
    public ReadOnlySpan<float> Smooth(ReadOnlySpan<float> bin)
    {
        var limited = misfits.Row(0);
        TensorPrimitives.Clamp(bin, -LargestInput, LargestInput, limited);
        var input = misfits.PaddedRow(0).Vectors();
        var output = smoothed.Values.Vectors();
        var gain = MathF.Sqrt(1 - (decay * decay));
        for (var i = 0; i < output.Length; i++)
        {
            output[i] = Fading.Cut((decay * output[i]) + (gain * input[i]));
        }

        return smoothed.Values;
    }

    public void Follow(ReadOnlySpan<float> bin)
    {
        Smooth(bin);
        if ((clock[0] = (clock[0] + 1) % binsPerStep) != 0)
        {
            return;
        }

        power[0] += (Math.Min(Today.SharedPower(smoothed.Values), 4) - power[0]) / PowerSteps;
        if (power[0] < IdlePower)
        {
            return;
        }

        Today.Observe(smoothed.Values);
        if ((steps[0] = (steps[0] + 1) % StepsPerFit) == 0)
        {
            Fit();
        }
    }

    /// <summary>Adds (L₀ − L)ᵀ f to a bin, for its expected factors f.</summary>
    public void Realign(Span<float> bin) => Kernels.AddRows(correction, Today.Expect(bin)[..Factors], bin);

    /// <summary>Turns weights on realigned bins into weights on the bins before.</summary>
    public void PullBack(Span<double> weights)
    {
        var along = new double[Factors];
        for (var entry = 0; entry < Factors * weights.Length; entry++)
        {
            var (f, c) = Math.DivRem(entry, weights.Length);
            along[f] += correction[f, c] * weights[c];
        }

        for (var entry = 0; entry < Factors * weights.Length; entry++)
        {
            var (f, c) = Math.DivRem(entry, weights.Length);
            weights[c] += Today.Unmixing[f, c] * along[f];
        }
    }

    private void Fit()
    {
        fits[0] = Math.Min(fits[0] + 1, MostFitsCounted);
        Today.Suppose(trained, StepsAsTrained);
        Today.FitLoadings();
        TurnOntoTrained();
        Today.FitUnmixing();
        Today.Forget(Math.Min(ShortestMemory + (fits[0] * StepsPerFit / 4), LongestMemory));
        TensorPrimitives.Subtract(trained.Values, Today.Loadings.Values, correction.Values);
        var change = TensorPrimitives.SumOfSquares(correction.Values) / (TensorPrimitives.SumOfSquares(trained.Values) + 1e-6f);
        var trust = Trust * change * change / ((change * change) + (DoubtfulChange * DoubtfulChange));
        TensorPrimitives.Multiply(correction.Values, trust, correction.Values);
    }

    // Weighted Procrustes: the rotation is the orthogonal matrix nearest to L₀ W Lᵀ.
    private void TurnOntoTrained()
    {
        var weights = WeighChannels();
        for (var f = 0; f < Factors; f++)
        {
            TensorPrimitives.Multiply(trained.Row(f), weights, weighted.Row(f));
        }

        // Factors that no channel shows stay as they are.
        SmallMatrix.MultiplyTransposed(weighted, Today.Loadings, rotation);
        SmallMatrix.AddToDiagonal(rotation, 1e-3f * TensorPrimitives.Norm(rotation.Values));
        if (SmallMatrix.Orthogonalise(rotation, firstSquare, secondSquare))
        {
            Today.Turn(rotation);
        }
    }

    /// <summary>(m / (e + m))² for a channel's squared misfit e and the median one m.</summary>
    private ReadOnlySpan<float> WeighChannels()
    {
        var weights = misfits.Row(0);
        var spare = misfits.Row(1);
        weights.Clear();
        for (var f = 0; f < Factors; f++)
        {
            TensorPrimitives.Subtract(Today.Loadings.Row(f), trained.Row(f), spare);
            TensorPrimitives.MultiplyAdd(spare, spare, weights, weights);
        }

        weights.CopyTo(spare);
        spare.Sort();
        var median = spare[spare.Length / 2] + 1e-6f;
        foreach (ref var weight in weights)
        {
            var share = median / (weight + median);
            weight = share * share;
        }

        return weights;
    }
}
