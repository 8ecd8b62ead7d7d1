using Betz.Decoders.Integer;
using Betz.Numerics;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;
using static Betz.Decoders.Integer.IntegerSynapses;
using static Betz.Decoders.Recurrent.IntegerRecurrentLayer;

namespace Betz.Decoders.Recurrent;

/// <summary>
/// Supervised <c>rsnn</c> in integers, with the whole rule of <see cref="RecurrentNetwork"/> and <see cref="DualTraceRule"/>.
/// rsnn.c is its twin. Synaptic traces are in Q15, learning signals in Q16, mean rates in Q28 and youth in Q30.
/// </summary>
internal sealed class IntegerRsnn : IntegerDecoder
{
    private const int ErrorLimit = 4 << TargetBits, MeanBits = 28, YouthBits = 30, LeastYouth = (1 << YouthBits) / 10;

    private readonly RsnnOptions options;
    private readonly BinTiming timing;
    private readonly uint seed;
    private readonly IntegerRecurrentLayer layer;
    private readonly IntegerSynapses readout;
    private readonly short[] features, values, errors, fast, slow, inputTraces;
    private readonly int[] meanRates, signals, currents, youth, decayingRow, constants;
    private readonly long[] sums;
    private readonly uint[] random;
    private readonly Warmth warmth;

    public IntegerRsnn(RsnnOptions options, DecoderContext context)
        : base(context)
    {
        Unsupported.Refuse("rsnn", options.Mode != RsnnMode.Supervised, "mode", "supervised");
        Unsupported.Refuse("rsnn", options.Neuron != NeuronModel.Lif, "neuron", "lif");
        Unsupported.Refuse("rsnn", options.Credit != RsnnCredit.Neuron, "credit", "neuron");
        Unsupported.Refuse("rsnn", options.AdaptiveMix, "adaptive_mix", "false");
        Unsupported.Refuse("rsnn", options.ErrorTau > TimeSpan.Zero, "error_tau", "0");
        (this.options, timing, seed) = (options, new BinTiming(context.BinSeconds), (uint)context.Seed);
        layer = new IntegerRecurrentLayer(this, options, context);
        readout = new IntegerSynapses(Layout, "readout", layer.Size, context.Outputs, hasBias: true);
        meanRates = Layout.Array<int>("mean_rates", layer.Size, StateRole.Weights);
        features = Layout.Array<short>("features", layer.Size, StateRole.Activity);

        // Learning keeps its steps in the currents.
        currents = Layout.Array<int>("currents", Math.Max(layer.Size, context.Outputs), StateRole.Scratch);
        sums = Layout.Array<long>("sums", currents.Length, StateRole.Scratch);

        values = Layout.Array<short>("values", context.Outputs, StateRole.Eligibility);
        errors = Layout.Array<short>("errors", context.Outputs, StateRole.Scratch, learningOnly: true);
        signals = Layout.Array<int>("signals", layer.Size, StateRole.Scratch, learningOnly: true);
        fast = Layout.Array<short>("fast_traces", layer.Recurrent.Weights.Length, StateRole.Eligibility);
        slow = Layout.Array<short>("slow_traces", fast.Length, StateRole.Eligibility);
        inputTraces = Layout.Array<short>("channel_traces", context.Channels + 1, StateRole.Eligibility);
        warmth = Layout.Warmth(timing.Bins(RecurrentNetwork.StepsKeptWarm));
        decayingRow = Layout.Indices("decaying_row", 1, context.Channels, StateRole.Learning);
        youth = Layout.Indices("youth", 1, (1 << YouthBits) + 1, StateRole.Learning);
        random = Layout.Array<uint>("rounding", 1, StateRole.Learning);
        constants = Layout.Constant<int>("rule", Enum.GetValues<Rule>().Length, learningOnly: true);
    }

    /// <summary>The rule's constants, in the order of rsnn.c. All but the target are factors.</summary>
    private enum Rule
    {
        Pace,
        FastLoss,
        SlowLoss,
        Alpha,
        Beta,
        MeanShare,
        TargetRate,
        Pull,
        BackGain,
        InputRate,
        RecurrentRate,
        ReadoutRate,
        WeightDecay,
        Ageing,
    }

    public override string SourceName => "rsnn.c";

    private ref int this[Rule constant] => ref constants[(int)constant];

    public override void Adopt(IDecoder trained, IReadOnlyList<Stretch> calibration)
    {
        var network = ((RecurrentDecoder)trained).Network;
        layer.Adopt(network.Layer, options);
        readout.Adopt(network.Readout.Weights, 1 << TargetBits);
        var means = trained.State.Find("mean_rates");
        for (var j = 0; j < meanRates.Length; j++)
        {
            meanRates[j] = Saturate32(Round(means.FloatAt(j), MeanBits));
        }

        (youth[0], random[0]) = (Clamp(Round(network.Youth, YouthBits), LeastYouth, 1 << YouthBits), seed);
        var (pace, size, settling) = ((double)timing.Pace, options.Rate * timing.Pace, options.Settling.TotalSeconds);
        this[Rule.Pace] = FactorOf(pace);
        this[Rule.FastLoss] = FactorOf(1 - timing.Decay(options.FastTau));
        this[Rule.SlowLoss] = FactorOf(1 - timing.Decay(options.SlowTau));
        (this[Rule.Alpha], this[Rule.Beta]) = (FactorOf(options.Alpha), FactorOf(options.Beta));
        this[Rule.MeanShare] = FactorOf(pace / RecurrentNetwork.StepsPerMean);
        this[Rule.TargetRate] = (int)Round(options.TargetActivity, MeanBits);
        this[Rule.Pull] = FactorOf(Math.ScaleB(options.Regularisation, 16 - MeanBits));
        this[Rule.BackGain] = FactorOf(Math.ScaleB(readout.Unit, 16 - TargetBits));
        this[Rule.InputRate] = layer.Incoming.RateFactor(size * options.InputRate * Neurons.AdaptiveLif.Dampening);
        var recurrentStep = size * options.RecurrentRate / network.Layer.Recurrent.Stride;
        this[Rule.RecurrentRate] = layer.Recurrent.RateFactor(recurrentStep / (pace * pace));
        this[Rule.ReadoutRate] = readout.RateFactor(Math.Min(size * options.ReadoutRate, 1));
        var lostPerTurn = Math.Min(layer.Incoming.Rows * size * options.WeightDecay, 1);
        this[Rule.WeightDecay] = options.InputRate > 0 ? FactorOf(lostPerTurn) : 0;
        this[Rule.Ageing] = settling > 0 ? FactorOf(pace * BinTiming.StepSeconds / settling) : 0;
    }

    public override void Show(IActivityObserver observer)
    {
        layer.Incoming.View.Show(observer, layer.Filtered);
        layer.Recurrent.View.Show(observer, layer.EarlierSpikes, one: 1);
        observer.Spikes(layer.Recurrent.View.Real(layer.Spikes, one: 1));
        readout.View.Show(observer, features);
        observer.Integrators(readout.Columns);
    }

    protected override void PredictScaled(ReadOnlySpan<short> input, Span<short> outputs)
    {
        layer.Step(input, sums, currents);
        for (var j = 0; j < features.Length; j++)
        {
            features[j] = Saturate16(Shift(AsMean(layer.Rates[j]) - meanRates[j], MeanBits - InputBits));
        }

        Array.Clear(currents);
        readout.Drive(features, sums, currents);
        for (var o = 0; o < values.Length; o++)
        {
            outputs[o] = values[o] = Saturate16(currents[o]);
        }

        if (warmth.OutlastsBin())
        {
            Trace();
        }
    }

    protected override void LearnScaled(ReadOnlySpan<short> targets)
    {
        if (warmth.IsCold)
        {
            Trace();
        }

        warmth.Renew();
        for (var o = 0; o < errors.Length; o++)
        {
            errors[o] = (short)Clamp(targets[o] - values[o], -ErrorLimit, ErrorLimit);
        }

        // L = V (y − ŷ) + regularisation · (target − r̄)
        for (var j = 0; j < signals.Length; j++)
        {
            meanRates[j] = Saturate32((long)meanRates[j] + Scale(AsMean(layer.Rates[j]) - meanRates[j], this[Rule.MeanShare]));
            var pull = Scale((long)this[Rule.TargetRate] - meanRates[j], this[Rule.Pull]);
            signals[j] = Saturate32((long)Scale(readout.SendBack(j, errors), this[Rule.BackGain]) + pull);
        }

        var share = Factor((ulong)youth[0], YouthBits);
        TeachRecurrent(Times(this[Rule.RecurrentRate], share));
        TeachIncoming(Times(this[Rule.InputRate], share));
        DecayOneRow(Times(this[Rule.WeightDecay], share));
        TeachReadout(Times(this[Rule.ReadoutRate], share));

        // 1 / (1 + age / settling), with no division.
        var lost = Scale(Shift((long)youth[0] * youth[0], YouthBits), this[Rule.Ageing]);
        youth[0] = Math.Max(youth[0] - lost, LeastYouth);
    }

    private static long AsMean(short rate) => (long)rate << (MeanBits - RateBits);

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
            currents[j] = Scale((long)signals[j] << (ErrorBits - 16 - 7), rate);
        }

        for (var i = 0; i < layer.Size; i++)
        {
            var (first, count) = layer.Targets(i);
            var dither = Dither(ref random[0]);
            for (int k = 0, at = i * layer.Recurrent.Columns; k < count; k++, at++)
            {
                var trace = Clamp((long)Scale(fast[at], this[Rule.Alpha]) + Scale(slow[at], this[Rule.Beta]), 0, ushort.MaxValue);
                layer.Recurrent.Change(at, ((long)trace * currents[first + k]) + dither);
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
            currents[j] = Scale((long)signals[j] * layer.Slopes[j], rate);
        }

        Teach(layer.Incoming, inputTraces, inputTraces[^1]);
    }

    // ΔV = η e fᵀ / ‖f‖²
    private void TeachReadout(int rate)
    {
        rate = Times(rate, Inverse(SquaredSize(features), 16));
        for (var o = 0; o < errors.Length; o++)
        {
            currents[o] = Scale((long)errors[o] << (ErrorBits - TargetBits), rate);
        }

        Teach(readout, features, One);
    }

    private void Teach(IntegerSynapses synapses, short[] activity, short biasActivity)
    {
        var steps = currents.AsSpan(0, synapses.Columns);
        for (var i = 0; i < synapses.Rows; i++)
        {
            synapses.Learn(i, activity[i], steps, ref random[0]);
        }

        synapses.LearnBiases(biasActivity, steps, ref random[0]);
    }

    // The channels take turns, which spreads the cost evenly.
    private void DecayOneRow(int loss)
    {
        decayingRow[0] = decayingRow[0] + 1 < layer.Incoming.Rows ? decayingRow[0] + 1 : 0;
        var (share, dither) = (256L * Scale(1 << 24, loss), Dither(ref random[0]));
        for (int j = 0, at = decayingRow[0] * layer.Size; j < layer.Size; j++, at++)
        {
            layer.Incoming.Change(at, dither - (layer.Incoming.Weights[at] * share));
        }

        Work.Add(macs: layer.Size, acs: 0, accesses: 4L * layer.Size);
    }
}
