using Betz.Decoders.Integer;
using Betz.Neurons;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;
using static Betz.Decoders.Integer.IntegerSynapses;

namespace Betz.Decoders.Hebbian;

/// <summary>
/// <see cref="HebbianDecoder"/> in integers, with hebbian.c as its twin. The float traces only spread each term δ pᵀ over the
/// steps that follow it, so here it is added whole and at once, and no trace is kept. Membranes are in Q8 of the threshold.
/// </summary>
internal sealed class IntegerHebbian : IntegerDecoder
{
    /// <summary>The size that conversion gives to a typical hidden error; normalising takes it out again.</summary>
    private const double TypicalError = 1024;

    private readonly HebbianOptions options;
    private readonly DecoderContext context;
    private readonly Layer first, second, last;
    private readonly Plastic input, middle, readout;
    private readonly Plastic? recurrent;
    private readonly short[] firstSpikes, earlierSpikes, secondSpikes;
    private readonly int[] hiddenLoss, outputLoss, slope, backGains, currents;
    private readonly long[] sums;
    private readonly uint[] random;
    private readonly int? resetValue;

    public IntegerHebbian(HebbianOptions options, DecoderContext context)
        : base(context)
    {
        Unsupported.Refuse("hebbian", options.Rms != RmsScope.Full, "rms", "full");
        Unsupported.Refuse("hebbian", options.Updates == UpdateTimescale.Slow, "updates", "dual");
        (this.options, this.context) = (options, context);
        first = new Layer(Layout, "first", Layout.Size("FIRST", options.Hidden[0]));
        second = new Layer(Layout, "second", Layout.Size("SECOND", options.Hidden[1]));
        last = new Layer(Layout, "output", context.Outputs);
        input = new Plastic(Layout, "input", context.Channels, first.Size, hasBias: true);
        recurrent = options.Recurrent ? new Plastic(Layout, "recurrent", first.Size, first.Size, hasBias: false) : null;
        middle = new Plastic(Layout, "middle", first.Size, second.Size, hasBias: true);
        readout = new Plastic(Layout, "readout", second.Size, last.Size, hasBias: true);
        Layout.Size("RECURRENT", options.Recurrent ? 1 : 0);
        resetValue = options.Reset == SpikeReset.Value
            ? Layout.Size("RESET_VALUE", Saturate16(Round(One * options.ResetValue / options.Threshold)))
            : null;

        firstSpikes = Layout.Array<short>("first_spikes", first.Size, StateRole.Activity);
        earlierSpikes = Layout.Array<short>("earlier_spikes", first.Size, StateRole.Activity);
        secondSpikes = Layout.Array<short>("second_spikes", second.Size, StateRole.Activity);
        (hiddenLoss, outputLoss) = (Layout.Constant<int>("hidden_loss", 1), Layout.Constant<int>("output_loss", 1));
        slope = Layout.Constant<int>("slope", 1, learningOnly: true);
        backGains = Layout.Constant<int>("back_gains", 2, learningOnly: true);
        random = Layout.Array<uint>("rounding", 1, StateRole.Learning);

        // Learning keeps its steps in the currents.
        var widest = Math.Max(Math.Max(first.Size, second.Size), last.Size);
        currents = Layout.Array<int>("currents", widest, StateRole.Scratch);
        sums = Layout.Array<long>("sums", widest, StateRole.Scratch);
    }

    public override string SourceName => "hebbian.c";

    public override void Adopt(IDecoder trained, IReadOnlyList<Stretch> calibration)
    {
        // A reset writes the pending updates into the weights.
        trained.Reset();
        var (matrices, rate) = (((HebbianDecoder)trained).AllSynapses, WholeRate());
        foreach (var (plastic, matrix) in new[] { input, recurrent, middle, readout }.OfType<Plastic>().Zip(matrices))
        {
            plastic.Synapses.Adopt(matrix.Weights, plastic == readout ? 1 << TargetBits : One / options.Threshold);
            plastic.Rate[0] = plastic.Synapses.RateFactor(rate);
            plastic.Rms.Adopt(trained.State.Find($"{matrix.Wiring.Name}.activity_rms"), One);
        }

        last.Rms.Adopt(trained.State.Find("output.error_rms"), 1 << TargetBits);
        backGains[0] = AdoptErrors(first, trained.State.Find("first.error_rms"), middle);
        backGains[1] = AdoptErrors(second, trained.State.Find("second.error_rms"), readout);
        (hiddenLoss[0], outputLoss[0]) = (FactorOf(1 - options.Beta), FactorOf(1 - options.OutputBeta));
        slope[0] = options.Rule == ErrorRule.Delta ? 0 : FactorOf(options.SurrogateSlope * options.Threshold);
        random[0] = (uint)context.Seed;
    }

    public override void Show(IActivityObserver observer)
    {
        input.Synapses.View.Show(observer, Input.Scaled);
        recurrent?.Synapses.View.Show(observer, earlierSpikes);
        observer.Spikes(middle.Synapses.View.Real(firstSpikes));
        middle.Synapses.View.Show(observer, firstSpikes);
        observer.Spikes(readout.Synapses.View.Real(secondSpikes));
        readout.Synapses.View.Show(observer, secondSpikes);
        observer.Integrators(last.Size);
    }

    protected override void PredictScaled(ReadOnlySpan<short> input, Span<short> outputs)
    {
        firstSpikes.CopyTo(earlierSpikes, 0);
        Array.Clear(currents);
        this.input.Synapses.Drive(input, sums, currents);
        recurrent?.Synapses.Drive(earlierSpikes, sums, currents);
        Fire(first.Membranes, firstSpikes);

        Array.Clear(currents);
        middle.Synapses.Drive(firstSpikes, sums, currents);
        Fire(second.Membranes, secondSpikes);

        Array.Clear(currents);
        readout.Synapses.Drive(secondSpikes, sums, currents);
        for (var o = 0; o < last.Size; o++)
        {
            outputs[o] = last.Membranes[o] = Saturate16((long)Decay(last.Membranes[o], outputLoss[0]) + currents[o]);
        }
    }

    protected override void LearnScaled(ReadOnlySpan<short> targets)
    {
        for (var o = 0; o < last.Size; o++)
        {
            last.Errors[o] = last.Rms.Normalise(o, Saturate16(targets[o] - last.Membranes[o]));
        }

        SendBack(readout, last, second, backGains[1]);
        SendBack(middle, second, first, backGains[0]);
        Teach(input, Input.Scaled, first, slope[0]);
        if (recurrent is not null)
        {
            Teach(recurrent, earlierSpikes, first, slope[0]);
        }

        Teach(middle, firstSpikes, second, slope[0]);
        Teach(readout, secondSpikes, last, steepness: 0);
    }

    private static int AdoptErrors(Layer layer, StateBuffer meanSquares, Plastic outgoing)
    {
        var one = TypicalError / Math.Sqrt(Enumerable.Range(0, layer.Size).Average(meanSquares.FloatAt));
        layer.Rms.Adopt(meanSquares, one);
        return FactorOf(outgoing.Synapses.Unit * one / One);
    }

    private static void SendBack(Plastic through, Layer from, Layer to, int gain)
    {
        for (var i = 0; i < to.Size; i++)
        {
            to.Errors[i] = to.Rms.Normalise(i, Saturate16(Scale(through.Synapses.SendBack(i, from.Errors), gain)));
        }
    }

    /// <summary>What the float rule's fast updates make of one term by the end of its window, on average.</summary>
    private double WholeRate()
    {
        var trace = DualTrace.Of(options, context);
        var sum = Enumerable.Range(0, options.Window).Sum(age => trace.After(age) * (options.Window - age));
        return Plasticity.Of(options, context).FastRate * sum / options.Window;
    }

    private void Fire(short[] membranes, short[] spikes)
    {
        for (var j = 0; j < membranes.Length; j++)
        {
            var left = spikes[j] != 0 && resetValue is { } reset
                ? Decay(reset, hiddenLoss[0])
                : Decay(membranes[j], hiddenLoss[0]) - spikes[j];
            membranes[j] = Saturation.Fit((long)left + currents[j]);
            spikes[j] = membranes[j] > One ? One : (short)0;
        }
    }

    // W += η δ R(activity)ᵀ, with δ = e / (1 + k |u − θ|)².
    private void Teach(Plastic plastic, short[] activity, Layer layer, int steepness)
    {
        var steps = currents.AsSpan(0, layer.Size);
        for (var j = 0; j < steps.Length; j++)
        {
            var distance = (long)One + Scale(Math.Abs(layer.Membranes[j] - One), steepness);
            var rate = Times(plastic.Rate[0], Inverse((ulong)(distance * distance), 16));
            steps[j] = Scale((long)layer.Errors[j] << (ErrorBits - 8), rate);
        }

        for (var i = 0; i < activity.Length; i++)
        {
            plastic.Synapses.Learn(i, plastic.Rms.Normalise(i, activity[i]), steps, ref random[0]);
        }

        plastic.Synapses.LearnBiases(One, steps, ref random[0]);
    }

    private sealed class Layer(IntegerLayout layout, string name, int size)
    {
        public int Size => Membranes.Length;

        public short[] Membranes { get; } = layout.Array<short>($"{name}_membranes", size, StateRole.Activity);

        /// <summary>Normalised, in Q8.</summary>
        public short[] Errors { get; } = layout.Array<short>($"{name}_errors", size, StateRole.Scratch, learningOnly: true);

        public IntegerRms Rms { get; } = new(layout, $"{name}_error", size);
    }

    /// <summary>A matrix with its learning rate and the normalisation of its inputs.</summary>
    private sealed class Plastic(IntegerLayout layout, string name, int rows, int columns, bool hasBias)
    {
        public IntegerSynapses Synapses { get; } = new(layout, $"{name}_synapse", rows, columns, hasBias);

        public int[] Rate { get; } = layout.Constant<int>($"{name}_rate", 1, learningOnly: true);

        public IntegerRms Rms { get; } = new(layout, $"{name}_activity", rows);
    }
}
