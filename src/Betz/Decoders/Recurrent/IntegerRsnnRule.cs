using Betz.Decoders.Integer;
using Betz.Numerics;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;
using static Betz.Decoders.Integer.IntegerDecoder;
using static Betz.Decoders.Integer.IntegerSynapses;

namespace Betz.Decoders.Recurrent;

/// <summary>
/// How <see cref="IntegerRsnn"/> learns: the whole rule of <see cref="RecurrentNetwork"/> and <see cref="DualTraceRule"/>.
/// Synaptic traces are in Q15, learning signals in Q16, mean rates in Q28 and youth in Q30.
/// </summary>
internal sealed class IntegerRsnnRule(
    IntegerLayout layout, IntegerRecurrentLayer layer, IntegerSynapses readout, int[] meanRates, int[] steps,
    DecoderContext context)
{
    public const int MeanBits = 28;

    private const int ErrorLimit = 4 << TargetBits, YouthBits = 30, LeastYouth = (1 << YouthBits) / 10;

    private readonly short[] errors = layout.Array<short>("errors", readout.Columns, StateRole.Scratch, learningOnly: true);
    private readonly int[] signals = layout.Array<int>("signals", layer.Size, StateRole.Scratch, learningOnly: true);
    private readonly short[] fast = layout.Array<short>("fast_traces", layer.Recurrent.Weights.Length, StateRole.Eligibility);
    private readonly short[] slow = layout.Array<short>("slow_traces", layer.Recurrent.Weights.Length, StateRole.Eligibility);
    private readonly short[] inputTraces = layout.Array<short>("channel_traces", layer.Incoming.Rows + 1, StateRole.Eligibility);
    private readonly Warmth warmth = layout.Warmth(new BinTiming(context.BinSeconds).Bins(RecurrentNetwork.StepsKeptWarm));
    private readonly int[] decayingRow = layout.Indices("decaying_row", 1, layer.Incoming.Rows, StateRole.Learning);
    private readonly int[] youth = layout.Indices("youth", 1, (1 << YouthBits) + 1, StateRole.Learning);
    private readonly uint[] random = layout.Array<uint>("rounding", 1, StateRole.Learning);
    private readonly int[] constants = layout.Constant<int>("rule", Enum.GetValues<Rule>().Length, learningOnly: true);

    /// <summary>The rule's constants, in the order of rsnn.c. All but the target are factors.</summary>
    private enum Rule
    {
        Pace, FastLoss, SlowLoss, Alpha, Beta,
        MeanShare, TargetRate, Pull, BackGain,
        InputRate, RecurrentRate, ReadoutRate, WeightDecay, Ageing,
    }

    private ref int this[Rule constant] => ref constants[(int)constant];

    public void Adopt(RecurrentNetwork network, RsnnOptions options)
    {
        var timing = network.Layer.Timing;
        double pace = timing.Pace;
        var rate = options.Rate * pace;
        var recurrentStep = rate * options.RecurrentRate / network.Layer.Recurrent.Stride;
        var lostPerTurn = Math.Min(layer.Incoming.Rows * rate * options.WeightDecay, 1);
        var settling = options.Settling.TotalSeconds;
        youth[0] = Clamp(Round(network.Youth, YouthBits), LeastYouth, 1 << YouthBits);
        random[0] = (uint)context.Seed;
        this[Rule.Pace] = FactorOf(pace);
        this[Rule.FastLoss] = FactorOf(1 - timing.Decay(options.FastTau));
        this[Rule.SlowLoss] = FactorOf(1 - timing.Decay(options.SlowTau));
        this[Rule.Alpha] = FactorOf(options.Alpha);
        this[Rule.Beta] = FactorOf(options.Beta);
        this[Rule.MeanShare] = FactorOf(pace / RecurrentNetwork.StepsPerMean);
        this[Rule.TargetRate] = (int)Round(options.TargetActivity, MeanBits);
        this[Rule.Pull] = FactorOf(Math.ScaleB(options.Regularisation, 16 - MeanBits));
        this[Rule.BackGain] = FactorOf(Math.ScaleB(readout.Unit, 16 - TargetBits));
        this[Rule.InputRate] = layer.Incoming.RateFactor(rate * options.InputRate * Neurons.AdaptiveLif.Dampening);
        this[Rule.RecurrentRate] = layer.Recurrent.RateFactor(recurrentStep / (pace * pace));
        this[Rule.ReadoutRate] = readout.RateFactor(Math.Min(rate * options.ReadoutRate, 1));
        this[Rule.WeightDecay] = options.InputRate > 0 ? FactorOf(lostPerTurn) : 0;
        this[Rule.Ageing] = settling > 0 ? FactorOf(pace * BinTiming.StepSeconds / settling) : 0;
    }

    public long RateAboveMean(int j) => ((long)layer.Rates[j] << (MeanBits - IntegerRecurrentLayer.RateBits)) - meanRates[j];

    public void TraceWhileWarm()
    {
        if (warmth.OutlastsBin())
        {
            Trace();
        }
    }

    public void Learn(ReadOnlySpan<short> targets, short[] outputs, short[] features)
    {
        if (warmth.IsCold)
        {
            Trace();
        }

        warmth.Renew();
        for (var o = 0; o < errors.Length; o++)
        {
            errors[o] = (short)Clamp(targets[o] - outputs[o], -ErrorLimit, ErrorLimit);
        }

        // L = V (y − ŷ) + regularisation · (target − r̄)
        for (var j = 0; j < signals.Length; j++)
        {
            meanRates[j] = Saturate32((long)meanRates[j] + Scale(RateAboveMean(j), this[Rule.MeanShare]));
            long blame = Scale(readout.SendBack(j, errors), this[Rule.BackGain]);
            long pull = Scale((long)this[Rule.TargetRate] - meanRates[j], this[Rule.Pull]);
            signals[j] = Saturate32(blame + pull);
        }

        var share = Factor((ulong)youth[0], YouthBits);
        TeachRecurrent(Times(this[Rule.RecurrentRate], share));
        TeachIncoming(Times(this[Rule.InputRate], share));
        DecayOneRow(Times(this[Rule.WeightDecay], share));
        TeachReadout(Times(this[Rule.ReadoutRate], share), features);

        // 1 / (1 + age / settling), with no division.
        var lost = Scale(Shift((long)youth[0] * youth[0], YouthBits), this[Rule.Ageing]);
        youth[0] = Math.Max(youth[0] - lost, LeastYouth);
    }

    private static short Follow(short trace, int loss, int arriving) => Saturate16((long)Decay(trace, loss) + arriving);

    /// <summary>In Q16, with the bias's input of 1.</summary>
    private static ulong SquaredSize(short[] activity)
    {
        var sum = (ulong)(One * One);
        foreach (var value in activity)
        {
            sum += (ulong)(value * value);
        }

        return sum;
    }

    private void Trace()
    {
        for (var c = 0; c < inputTraces.Length; c++)
        {
            var input = c < layer.Filtered.Length ? layer.Filtered[c] : One;
            inputTraces[c] = Follow(inputTraces[c], layer.MembraneLoss, Scale(input, this[Rule.Pace]));
        }

        var (fastLoss, slowLoss) = (this[Rule.FastLoss], this[Rule.SlowLoss]);
        var (fastRise, slowRise) = (Scale(short.MaxValue, fastLoss), Scale(short.MaxValue, slowLoss));
        for (var i = 0; i < layer.Size; i++)
        {
            var (first, count) = layer.Targets(i);
            for (int k = 0, at = i * layer.Recurrent.Columns; k < count; k++, at++)
            {
                var coincide = (layer.EarlierSpikes[i] & layer.Spikes[first + k]) != 0;
                fast[at] = Follow(fast[at], fastLoss, coincide ? fastRise : 0);
                slow[at] = Follow(slow[at], slowLoss, coincide ? slowRise : 0);
            }
        }

        Work.Add(macs: 2L * fast.Length, acs: 0, accesses: 4L * fast.Length);
    }

    // ΔR = η L (α fast + β slow). The traces have 7 more bits than activity has, so the signal takes 7 fewer.
    private void TeachRecurrent(int rate)
    {
        for (var j = 0; j < layer.Size; j++)
        {
            steps[j] = Scale((long)signals[j] << (ErrorBits - 16 - 7), rate);
        }

        for (var i = 0; i < layer.Size; i++)
        {
            var (first, count) = layer.Targets(i);
            var dither = Dither(ref random[0]);
            for (int k = 0, at = i * layer.Recurrent.Columns; k < count; k++, at++)
            {
                var mixed = (long)Scale(fast[at], this[Rule.Alpha]) + Scale(slow[at], this[Rule.Beta]);
                long trace = Clamp(mixed, 0, ushort.MaxValue);
                layer.Recurrent.Change(at, (trace * steps[first + k]) + dither);
            }
        }

        Work.Add(macs: 3L * fast.Length, acs: 0, accesses: 6L * fast.Length);
    }

    // ΔW = η L ψ x̄ / (‖x‖² + rows / 2 + 8)
    private void TeachIncoming(int rate)
    {
        var floor = (ulong)(inputTraces.Length + 16) << 15;
        rate = Times(rate, Inverse(SquaredSize(layer.Filtered) + floor, 16));
        for (var j = 0; j < layer.Size; j++)
        {
            steps[j] = Scale((long)signals[j] * layer.Slopes[j], rate);
        }

        Teach(layer.Incoming, inputTraces, inputTraces[^1]);
    }

    // ΔV = η e fᵀ / ‖f‖²
    private void TeachReadout(int rate, short[] features)
    {
        rate = Times(rate, Inverse(SquaredSize(features), 16));
        for (var o = 0; o < errors.Length; o++)
        {
            steps[o] = Scale((long)errors[o] << (ErrorBits - TargetBits), rate);
        }

        Teach(readout, features, One);
    }

    private void Teach(IntegerSynapses synapses, short[] activity, short biasActivity)
    {
        var own = steps.AsSpan(0, synapses.Columns);
        for (var i = 0; i < synapses.Rows; i++)
        {
            synapses.Learn(i, activity[i], own, ref random[0]);
        }

        synapses.LearnBiases(biasActivity, own, ref random[0]);
    }

    // The channels take turns, which spreads the cost evenly.
    private void DecayOneRow(int loss)
    {
        decayingRow[0] = decayingRow[0] + 1 < layer.Incoming.Rows ? decayingRow[0] + 1 : 0;
        var share = 256L * Scale(1 << 24, loss);
        var dither = Dither(ref random[0]);
        for (int j = 0, at = decayingRow[0] * layer.Size; j < layer.Size; j++, at++)
        {
            layer.Incoming.Change(at, dither - (layer.Incoming.Weights[at] * share));
        }

        Work.Add(macs: layer.Size, acs: 0, accesses: 4L * layer.Size);
    }
}
