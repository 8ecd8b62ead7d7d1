using Betz.Decoders.Cascade.Float;
using Betz.Decoders.Integer;
using Betz.Numerics;
using Betz.State;
using static Betz.Decoders.Cascade.Integer.IntegerCascadeFrame;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer;

/// <summary>
/// <see cref="CascadeDecoder"/> in integers; cascade.c is its twin. The learner's weights and their average have 16 bits and
/// are rounded at random, and the predictor reads the average rounded to 8.
/// </summary>
internal sealed class IntegerCascade : IntegerDecoder
{
    private const int InputLimit = Artefacts.Limit << InputBits, TargetLimit = Artefacts.Limit << TargetBits;
    private const int AveragingTurns = CascadeDecoder.AveragingTurns;

    private readonly CascadeSettings options;
    private readonly BinTiming timing;
    private readonly IntegerPerturbation noise;
    private readonly IntegerRestDetector rest;
    private readonly short[] input, noisyInput, prediction, goal;
    private readonly int[] turn;
    private readonly uint[] random;
    private readonly Warmth warmth;
    private readonly int speedWeight, lostPerTurn;
    private SynapseView[]? views;

    public IntegerCascade(CascadeSettings options, DecoderContext context)
        : base(context)
    {
        (this.options, timing) = (options, new BinTiming(context.BinSeconds));
        Frame = new IntegerCascadeFrame(options, context, Layout, Saturation);
        Predictor = new(Frame, Layout, "predictor", learns: false);
        Learner = new(Frame, Layout, "learner", learns: true);
        Average = Layout.Array<short>("average_weights", Frame.Synapses, StateRole.Learning);
        random = Layout.Array<uint>("generator", 1, StateRole.Learning);
        random[0] = (uint)new Rng(context.Seed).NextBits();
        Rule = new IntegerCascadeRule(Frame, Learner, Layout, timing, random);
        Maturity = new IntegerMaturity(options, Layout, timing);
        noise = new IntegerPerturbation(options, context.Channels, Layout, timing, random);
        rest = new IntegerRestDetector(Layout, context.Outputs, timing);
        input = Layout.Array<short>("limited_input", context.Channels, StateRole.Activity);
        noisyInput = Layout.Array<short>("noisy_input", context.Channels, StateRole.Scratch, learningOnly: true);
        prediction = Layout.Array<short>("prediction", context.Outputs, StateRole.Eligibility);
        goal = Layout.Array<short>("goal", context.Outputs + 1, StateRole.Scratch, learningOnly: true);
        turn = Layout.Indices("turn", 1, AveragingTurns, StateRole.Learning);
        warmth = Layout.Warmth(timing.Bins(CascadeDecoder.StepsKeptWarm));
        speedWeight = Layout.Size("SPEED_WEIGHT", (int)Round(options.SpeedWeight, 8));
        lostPerTurn = Layout.Size("LOST_PER_TURN", (int)Round(AveragingTurns * timing.Pace * options.WeightDecay, 24));
    }

    public override string SourceName => "cascade.c";

    public IntegerCascadeFrame Frame { get; }

    public IntegerCascadeNetwork<sbyte> Predictor { get; }

    public IntegerCascadeNetwork<short> Learner { get; }

    public short[] Average { get; }

    public IntegerCascadeRule Rule { get; }

    public IntegerMaturity Maturity { get; }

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
        observer.Integrators(prediction.Length);

        SynapseView View(int m, int biases = 1) => new(Predictor.Matrix(m), Frame.Rows[m] - biases, Frame.Columns[m]);
    }

    protected override void PredictScaled(ReadOnlySpan<short> input, Span<short> outputs)
    {
        for (var c = 0; c < input.Length; c++)
        {
            this.input[c] = (short)Clamp(input[c], -InputLimit, InputLimit);
        }

        Predictor.Absorb(this.input);
        var response = Predictor.Respond();
        for (var o = 0; o < outputs.Length; o++)
        {
            outputs[o] = prediction[o] = Saturate16(response[o]);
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
    }

    private void FeedLearner()
    {
        noise.Advance(Maturity.NoiseStrength);
        for (var c = 0; c < input.Length; c++)
        {
            noisyInput[c] = Saturate16(Shift(input[c] * noise.Channels[c], 8));
        }

        Rule.Absorb(noisyInput);
    }

    private void TakeIntoAverage()
    {
        turn[0] = (turn[0] + 1) % AveragingTurns;
        var (share, readoutStart) = (Maturity.AverageShare, Frame.Place(Readout).Start.Value);
        var perTurn = (Average.Length / AveragingTurns) + 1;
        var (start, end) = (turn[0] * perTurn, Math.Min((turn[0] + 1) * perTurn, Average.Length));
        var learned = Learner.Weights;
        for (var i = start; i < end; i++)
        {
            var lost = i < readoutStart ? (long)learned[i] * lostPerTurn : 0;
            learned[i] -= (short)ShiftRandomly(lost, 24, Fixed.Random(ref random[0]));
            var approach = (long)(learned[i] - Average[i]) * share;
            Average[i] = Saturate16(Average[i] + ShiftRandomly(approach, 24, Fixed.Random(ref random[0])));
            Predictor.Weights[i] = Saturate8(Shift(Average[i], 8));
        }

        Work.Add(macs: 2L * Math.Max(0, end - start), acs: 0, accesses: 5L * Math.Max(0, end - start));
    }
}
