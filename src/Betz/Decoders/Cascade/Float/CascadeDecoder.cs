using System.Numerics.Tensors;
using Betz.Decoders.Cascade.Float.Parts;
using Betz.Decoders.Cascade.Float.Recurrent;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float;

/// <summary>
/// The mean of a feed-forward and a recurrent spiking network, each in two copies. One copy learns at every bin, under noise; the
/// other holds a running average of its weights and does the predicting, which also keeps it from echoing the last label.
/// </summary>
internal sealed class CascadeDecoder : ITargetLearner, INewDayLearner, IObservableDecoder
{
    /// <summary>The learning copy keeps up with the inputs for this many steps after a label, in case another comes.</summary>
    public const int StepsKeptWarm = 100;

    private readonly CascadeRule rule;
    private readonly Perturbation noise;
    private readonly WeightAverage average;
    private readonly Maturity maturity;
    private readonly RestDetector rest;
    private readonly Matrix input, noisyInput;
    private readonly float[] prediction, goal;
    private readonly int[] turn;
    private readonly Warmth warmth;
    private readonly float speedWeight;

    public CascadeDecoder(CascadeSettings options, DecoderContext context)
    {
        State = context.State;
        var timing = new BinTiming(context.BinSeconds);
        Filters = new FilterChain(options.Filters.Select(timing.Decay));
        Predictor = new CascadeNetwork("average", StateRole.Weights, options, context, Filters, timing.Decay(options.ReadoutTau));
        Learner = new CascadeNetwork("learner", StateRole.Learning, options, context, Filters, timing.Decay(options.ReadoutTau));
        rule = new CascadeRule(Learner, options, context, Filters, timing);
        noise = new Perturbation("noise", options.Hidden[0], options, context, timing);
        average = new WeightAverage(Learner.Matrices, Predictor.Matrices, timing.Pace * options.WeightDecay);
        maturity = new Maturity(options, State, timing);
        rest = new RestDetector(State, context.Outputs, timing);
        input = State.Matrix("input", 1, context.Channels, StateRole.Activity);
        noisyInput = State.Matrix("noisy_input", 1, context.Channels, StateRole.Scratch);
        prediction = State.Array<float>("prediction", context.Outputs, StateRole.Activity);
        goal = State.Array<float>("goal", context.Outputs + 1, StateRole.Scratch);
        turn = State.Indices("turn", 1, WeightAverage.Turns, StateRole.Learning);
        warmth = Warmth.Lasting(timing.Bins(StepsKeptWarm), State);
        speedWeight = (float)options.SpeedWeight;
        Recurrent = options.Recurrent > 0 ? new RecurrentBranch(options, context, timing, maturity) : null;
        Initialise(new Rng(context.Seed));
    }

    public DecoderState State { get; }

    bool IDecoder.HasRunAway => rule.HasRunAway;

    public FilterChain Filters { get; }

    public CascadeNetwork Predictor { get; }

    public CascadeNetwork Learner { get; }

    public RecurrentBranch? Recurrent { get; }

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        Artefacts.Clip(input, this.input.Row(0));
        Predictor.Absorb(this.input.Row(0));
        Predictor.Respond()[..output.Length].CopyTo(prediction);
        if (Recurrent is not null)
        {
            TensorPrimitives.AddMultiply(prediction, Recurrent.Predict(this.input.Values)[..output.Length], 0.5f, prediction);
        }

        prediction.CopyTo(output);
        if (warmth.OutlastsBin())
        {
            FeedLearner();
        }
    }

    public void Learn(ReadOnlySpan<float> target)
    {
        if (warmth.IsCold)
        {
            FeedLearner();
        }

        warmth.Renew();
        var movement = goal.AsSpan(0, target.Length);
        Artefacts.Clip(target, movement);
        if (rest.Observe(movement, prediction))
        {
            return;
        }

        var power = TensorPrimitives.SumOfSquares(movement) / target.Length;
        var miss = TensorPrimitives.Distance(movement, prediction);
        maturity.Observe(miss * miss / target.Length, power);

        // A typical speed is near 1, so this side target is about centred.
        goal[^1] = speedWeight * (MathF.Sqrt(2 * power) - 1);
        rule.Step(goal, noise.Neurons, maturity.ReadoutRate);
        turn[0] = (turn[0] + 1) % WeightAverage.Turns;
        average.TakeIn(turn[0], maturity.AverageShare);
        Recurrent?.Learn(goal);
    }

    public void ExpectNewDay() => maturity.Rejuvenate();

    public void Show(IActivityObserver observer)
    {
        observer.Synapses(Predictor.Mixing, input.Row(0));
        foreach (var layer in (ReadOnlySpan<SpikingLayer>)[Predictor.First, Predictor.Second])
        {
            observer.Synapses(layer.Weights, layer.Input.AsSpan(..^1));
            observer.Spikes(layer.Spikes[..layer.Weights.Columns]);
        }

        observer.Synapses(Predictor.Readout, Predictor.ReadoutInput.AsSpan(..^1));
        Recurrent?.Show(observer);
        observer.Integrators(prediction.Length);
    }

    private void FeedLearner()
    {
        noise.Advance(maturity.NoiseStrength);
        TensorPrimitives.Multiply(input.Values, noise.Channels, noisyInput.Values);
        rule.Absorb(noisyInput.Values);
        Recurrent?.FeedLearner(input.Values);
    }

    private void Initialise(Rng rng)
    {
        float[] gains = [1, 1, 1.5f, 0.14f];
        for (var m = 0; m < gains.Length; m++)
        {
            rng.FillUniform(Learner.Matrices[m], gains[m] / Math.Sqrt(Learner.Matrices[m].Rows));
        }

        average.Start();
        Recurrent?.Initialise(rng);
    }
}
