using Betz.Decoders.Cascade.Float;
using Betz.Decoders.Cascade.Float.Parts;
using Betz.Decoders.Cascade.Integer.Parts;
using Betz.Decoders.Cascade.Integer.Recurrent;
using Betz.Decoders.Integer;
using Betz.Numerics;
using Betz.State;
using static Betz.Decoders.Cascade.Integer.Parts.IntegerCascadeFrame;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer;

/// <summary>
/// <see cref="CascadeDecoder"/> in integers; cascade.c is its twin. The learner's weights and their average have 16 bits and
/// are rounded at random, and the predictor reads the average rounded to 8.
/// </summary>
internal sealed class IntegerCascade : IntegerDecoder
{
    private const int InputLimit = Artefacts.Limit << InputBits, TargetLimit = Artefacts.Limit << TargetBits;

    private readonly CascadeSettings options;
    private readonly BinTiming timing;
    private readonly IntegerPerturbation noise;
    private readonly IntegerWeightAverage average;
    private readonly IntegerRestDetector rest;
    private readonly short[] input, noisyInput, prediction, goal;
    private readonly int[] turn;
    private readonly Warmth warmth;
    private readonly int speedWeight;
    private SynapseView[]? views;

    public IntegerCascade(CascadeSettings options, DecoderContext context)
        : base(context)
    {
        (this.options, timing) = (options, new BinTiming(context.BinSeconds));
        Frame = new IntegerCascadeFrame(options, context, Layout, Saturation);
        Predictor = new(Frame, Layout, "predictor", learns: false);
        Learner = new(Frame, Layout, "learner", learns: true);
        Average = Layout.Array<short>("average_weights", Frame.Synapses, StateRole.Learning);
        var random = Layout.Array<uint>("generator", 1, StateRole.Learning);
        random[0] = (uint)new Rng(context.Seed).NextBits();
        Rule = new IntegerCascadeRule(Frame, Learner, Layout, timing, random);
        Maturity = new IntegerMaturity(options, Layout, timing);
        noise = new IntegerPerturbation("noise", options.Hidden[0], options, context, Layout, random);
        rest = new IntegerRestDetector(Layout, context.Outputs, timing);
        input = Layout.Array<short>("limited_input", context.Channels, StateRole.Activity);
        noisyInput = Layout.Array<short>("noisy_input", context.Channels, StateRole.Scratch, learningOnly: true);
        prediction = Layout.Array<short>("prediction", context.Outputs, StateRole.Eligibility);
        goal = Layout.Array<short>("goal", context.Outputs + 1, StateRole.Scratch, learningOnly: true);
        turn = Layout.Indices("turn", 1, WeightAverage.Turns, StateRole.Learning);
        warmth = Layout.Warmth(timing.Bins(CascadeDecoder.StepsKeptWarm));
        speedWeight = Layout.Size("SPEED_WEIGHT", (int)Round(options.SpeedWeight, 8));
        average = new(Learner.Weights, Average, Frame.Place(Readout), timing.Pace * options.WeightDecay, Layout, random);
        Recurrent = Layout.Size("RECURRENT", options.Recurrent) > 0 ? new(options, context, Frame, Layout, random) : null;
    }

    public override string SourceName => "cascade.c";

    public IntegerCascadeFrame Frame { get; }

    public IntegerCascadeNetwork<sbyte> Predictor { get; }

    public IntegerCascadeNetwork<short> Learner { get; }

    public short[] Average { get; }

    public IntegerCascadeRule Rule { get; }

    public IntegerMaturity Maturity { get; }

    public IntegerRecurrentBranch? Recurrent { get; }

    public override void Adopt(IDecoder trained, IReadOnlyList<Stretch> calibration) =>
        new CascadeConversion((CascadeDecoder)trained, this, options, timing).Run(calibration);

    public override void Show(IActivityObserver observer)
    {
        views ??= [View(Mixing, biases: 0), View(First), View(Second), View(Readout)];
        views[Mixing].Show(observer, input, 1 << InputBits);
        views[First].Show(observer, Predictor.Features, 1);
        observer.Spikes(views[Second].Real(Predictor.Spikes, 1 << SpikeBits));
        views[Second].Show(observer, Predictor.Spikes, 1 << SpikeBits);
        observer.Spikes(views[Readout].Real(Predictor.Traces, 1 << TraceBits)[..Frame.Columns[Second]]);
        views[Readout].Show(observer, Predictor.Traces, 1 << TraceBits);
        Recurrent?.Show(observer);
        observer.Integrators(prediction.Length);

        SynapseView View(int m, int biases = 1) => new(Predictor.Matrix(m), Frame.Rows[m] - biases, Frame.Columns[m]);
    }

    protected override void PredictScaled(ReadOnlySpan<short> input, Span<short> outputs)
    {
        Recurrent?.CatchUp(this.input, Maturity);
        for (var c = 0; c < input.Length; c++)
        {
            this.input[c] = (short)Clamp(input[c], -InputLimit, InputLimit);
        }

        Predictor.Absorb(this.input);
        var response = Predictor.Respond();
        var second = Recurrent is null ? response : Recurrent.Predict(this.input);
        for (var o = 0; o < outputs.Length; o++)
        {
            outputs[o] = prediction[o] = Saturate16(Shift(response[o] + second[o], 1));
        }

        if (warmth.OutlastsBin())
        {
            FeedLearner();
        }
    }

    protected override void LearnScaled(ReadOnlySpan<short> targets)
    {
        if (warmth.IsCold)
        {
            FeedLearner();
        }

        warmth.Renew();
        Recurrent?.CatchUp(input, Maturity);
        var (squares, misses, perOutput) = (0L, 0L, Inverse((ulong)targets.Length));
        for (var o = 0; o < targets.Length; o++)
        {
            goal[o] = (short)Clamp(targets[o], -TargetLimit, TargetLimit);
            squares += goal[o] * goal[o];
            misses += (long)(goal[o] - prediction[o]) * (goal[o] - prediction[o]);
        }

        var power = Scale(squares, perOutput);
        if (rest.Observe(goal.AsSpan(..^1), prediction, power))
        {
            return;
        }

        Maturity.Observe(Scale(misses, perOutput), power);
        goal[^1] = Saturate16(Shift((long)speedWeight * (Sqrt(2 * (ulong)power) - (1 << TargetBits)), 8));
        Rule.Step(goal, noise.Neurons, Maturity.ReadoutRate);
        TakeIntoAverage();
        Recurrent?.Learn(goal, Maturity, turn[0]);
    }

    private void FeedLearner()
    {
        noise.Advance(Maturity.NoiseStrength);
        noise.Apply(input, noisyInput);
        Rule.Absorb(noisyInput);
        Recurrent?.OweBin();
    }

    private void TakeIntoAverage()
    {
        turn[0] = (turn[0] + 1) % WeightAverage.Turns;
        var (start, end) = average.TakeIn(turn[0], Maturity.AverageShare);
        for (var i = start; i < end; i++)
        {
            Predictor.Weights[i] = Saturate8(Shift(Average[i], 8));
        }
    }
}
