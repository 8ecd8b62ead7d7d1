using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Betz.Decoders.Cascade.Float;
using Betz.Decoders.Cascade.Float.Parts;
using Betz.Decoders.Cascade.Float.Recurrent;
using Betz.Decoders.Cascade.Integer.Parts;
using Betz.Decoders.Cascade.Integer.Recurrent;
using Betz.Decoders.Integer;
using Betz.Neurons;
using Betz.Numerics;
using static Betz.Decoders.Cascade.Integer.Parts.IntegerCascadeFrame;
using static Betz.Decoders.Cascade.Integer.Parts.IntegerErrorScale;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer;

/// <summary>Fills an integer cascade from a float one. Each matrix gets one unit, and the filters a binary point.</summary>
internal sealed class CascadeConversion(CascadeDecoder source, IntegerCascade twin, CascadeSettings options, BinTiming timing)
{
    /// <summary>
    /// The room left above the largest weight for later learning, and above the largest feature for other days.
    /// </summary>
    private const double WeightRoom = 1.5, FeatureRoom = 4;

    private readonly IntegerCascadeFrame frame = twin.Frame;

    public void Run(IReadOnlyList<Stretch> calibration)
    {
        var featureBits = Math.Clamp(Math.ILogB(short.MaxValue / (FeatureRoom * LargestFeature(calibration))), 0, 11);
        int[] inputBits = [IntegerDecoder.InputBits, featureBits, SpikeBits, TraceBits];
        int[] outputBits = [featureBits, ChargeBits, ChargeBits, IntegerDecoder.TargetBits];
        int[] errorBits = [ErrorBits, ErrorBits, ErrorBits, IntegerDecoder.TargetBits];

        // The integer rule sums over the stages where the float one takes means. The readout's rate changes with age.
        var rate = options.Rate * timing.Pace;
        var mixingRate = rate * CascadeRule.MixingRate * Math.Sqrt(frame.Stages);
        double[] rates = [mixingRate, rate * CascadeRule.FirstRate, rate * CascadeRule.SecondRate, 1];
        for (var m = 0; m < Matrices; m++)
        {
            var average = twin.Average.AsSpan(frame.Place(m));
            var unit = ConvertWeights(source.Predictor.Matrices[m], source.Learner.Matrices[m], average, twin.Learner.Matrix(m));
            frame.Gains[m] = FactorOf(Math.ScaleB(unit, outputBits[m] - inputBits[m]));
            twin.Rule.Rates[m] = RateOf(rates[m] / unit, inputBits[m], errorBits[m]);
        }

        for (var i = 0; i < frame.Synapses; i++)
        {
            twin.Predictor.Weights[i] = Saturate8(Shift(twin.Average[i], 8));
        }

        for (var f = 0; f < frame.Stages; f++)
        {
            frame.FilterLosses[f] = FactorOf(1 - source.Filters.Decays[f]);
            frame.FilterGains[f] = FactorOf(source.Filters.Gains[f]);
        }

        frame.MembraneLoss[0] = FactorOf(1 - BurstingNeuron.Leak);
        frame.TraceLoss[0] = FactorOf(1 - timing.Decay(options.ReadoutTau));
        frame.BiasInput[0] = Saturate16(Round(CascadeNetwork.BiasInput, featureBits));
        ConvertWhitener("whitener", twin.Rule.Whitener);
        twin.Maturity.Adopt(Saved<double>("maturity"));
        if (source.Recurrent is not null)
        {
            ConvertRecurrent(source.Recurrent, twin.Recurrent!, rate);
        }
    }

    private static int RateOf(double rateInUnits, int inputBits, int errorBits) => FactorOf(
        Math.ScaleB(rateInUnits, IntegerCascadeKernels.ProductBits + inputBits - errorBits - IntegerCascadeKernels.RateBits));

    private void ConvertRecurrent(RecurrentBranch from, IntegerRecurrentBranch to, double rate)
    {
        const int inputBits = IntegerRecurrentFrame.SignalBits;
        int[] outputBits = [inputBits, IntegerRecurrentFrame.GateBits, IntegerDecoder.TargetBits];
        int[] errorBits = [ErrorBits, ErrorBits, IntegerDecoder.TargetBits];
        double[] rates = [rate * RecurrentRule.MixingRate, rate * RecurrentRule.GateRate, 1];
        for (var m = 0; m < IntegerRecurrentFrame.Matrices; m++)
        {
            var unit = ConvertWeights(
                from.Predictor.Matrices[m], from.Learner.Matrices[m], to.Predictor.Matrix(m), to.Learner.Matrix(m));
            to.Frame.Gains[m] = FactorOf(Math.ScaleB(unit, outputBits[m] - inputBits));
            to.Rule.Rates[m] = RateOf(rates[m] / unit, inputBits, errorBits[m]);
        }

        ConvertWhitener("recurrent.whitener", to.Rule.Whitener);
    }

    private void ConvertWhitener(string name, Span<short> whole)
    {
        var whitener = Saved<float>($"{name}.inverse");
        Quantize(whitener, Largest(whitener) / short.MaxValue, whole);
    }

    private double LargestFeature(IReadOnlyList<Stretch> calibration)
    {
        var (largest, output) = (1.0, new float[frame.Columns[Readout] - 1]);
        foreach (var stretch in calibration)
        {
            source.State.ClearActivity();
            for (var bin = 0; bin < stretch.Bins; bin++)
            {
                source.Predict(stretch.Input(bin), output);
                largest = Math.Max(largest, Largest(source.Predictor.First.Input));
            }
        }

        return largest;
    }

    // Returns the real size of one step of a 16-bit weight.
    private static double ConvertWeights(Matrix average, Matrix learned, Span<short> wholeAverage, Span<short> wholeLearned)
    {
        var unit = WeightRoom * Math.Max(Largest(average.Values), Largest(learned.Values)) / short.MaxValue;
        Quantize(Flat(learned), unit, wholeLearned);
        Quantize(Flat(average), unit, wholeAverage);
        return unit;
    }

    private Span<T> Saved<T>(string name)
        where T : unmanaged
    {
        var buffer = source.State.Find(name);
        var bytes = new byte[buffer.ByteLength];
        buffer.CopyTo(bytes);
        return MemoryMarshal.Cast<byte, T>(bytes.AsSpan());
    }

    private static float[] Flat(Matrix matrix) =>
        [.. Enumerable.Range(0, matrix.Rows).SelectMany(row => matrix.Row(row).ToArray())];

    private static double Largest(ReadOnlySpan<float> values) => Math.Max(Math.Abs(TensorPrimitives.MaxMagnitude(values)), 1e-3);

    private static void Quantize(ReadOnlySpan<float> values, double unit, Span<short> whole)
    {
        for (var i = 0; i < values.Length; i++)
        {
            whole[i] = Saturate16(Round(values[i] / unit));
        }
    }
}
