using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float;

/// <summary>
/// Two copies of one spiking network. One learns at every bin, under noise; the other holds a running average of its weights
/// and does the predicting, which also keeps it from echoing the last label.
/// </summary>
internal sealed class CascadeDecoder : ITargetLearner, IObservableDecoder
{
    /// <summary>The average takes in a sixteenth of the rows at each bin, which spreads its cost evenly.</summary>
    public const int AveragingTurns = 16;

    /// <summary>The learning copy keeps up with the inputs for this many steps after a label, in case another comes.</summary>
    public const int StepsKeptWarm = 100;

    private readonly CascadeRule rule;
    private readonly Perturbation noise;
    private readonly Maturity maturity;
    private readonly RestDetector rest;
    private readonly Matrix input, noisyInput;
    private readonly float[] prediction, goal;
    private readonly int[] turn;
    private readonly Warmth warmth;
    private readonly float speedWeight, keptPerTurn;

    public CascadeDecoder(CascadeSettings options, DecoderContext context)
    {
        State = context.State;
        var timing = new BinTiming(context.BinSeconds);
        Filters = new FilterChain(options.Filters.Select(timing.Decay));
        Predictor = new CascadeNetwork("average", StateRole.Weights, options, context, Filters, timing.Decay(options.ReadoutTau));
        Learner = new CascadeNetwork("learner", StateRole.Learning, options, context, Filters, timing.Decay(options.ReadoutTau));
        rule = new CascadeRule(Learner, options, context, Filters, timing);
        noise = new Perturbation(options, context, timing);
        maturity = new Maturity(options, State, timing);
        rest = new RestDetector(State, context.Outputs, timing);
        input = State.Matrix("input", 1, context.Channels, StateRole.Activity);
        noisyInput = State.Matrix("noisy_input", 1, context.Channels, StateRole.Scratch);
        prediction = State.Array<float>("prediction", context.Outputs, StateRole.Activity);
        goal = State.Array<float>("goal", context.Outputs + 1, StateRole.Scratch);
        turn = State.Indices("turn", 1, AveragingTurns, StateRole.Learning);
        warmth = Warmth.Lasting(timing.Bins(StepsKeptWarm), State);
        speedWeight = (float)options.SpeedWeight;
        keptPerTurn = (float)(1 - (AveragingTurns * timing.Pace * options.WeightDecay));
        Initialise(new Rng(context.Seed));
    }

    public DecoderState State { get; }

    bool IDecoder.HasRunAway => rule.HasRunAway;

    public FilterChain Filters { get; }

    public CascadeNetwork Predictor { get; }

    public CascadeNetwork Learner { get; }

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        Artefacts.Clip(input, this.input.Row(0));
        Predictor.Absorb(this.input.Row(0));
        Predictor.Respond()[..output.Length].CopyTo(prediction);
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
        Average();
    }

    public void Show(IActivityObserver observer)
    {
        observer.Synapses(Predictor.Mixing, input.Row(0));
        foreach (var layer in (ReadOnlySpan<SpikingLayer>)[Predictor.First, Predictor.Second])
        {
            observer.Synapses(layer.Weights, layer.Input.AsSpan(..^1));
            observer.Spikes(layer.Spikes[..layer.Weights.Columns]);
        }

        observer.Synapses(Predictor.Readout, Predictor.ReadoutInput.AsSpan(..^1));
        observer.Integrators(prediction.Length);
    }

    private void FeedLearner()
    {
        noise.Advance(maturity.NoiseStrength);
        TensorPrimitives.Multiply(input.Values, noise.Channels, noisyInput.Values);
        rule.Absorb(noisyInput.Values);
    }

    private void Average()
    {
        var share = Math.Min(1, AveragingTurns * maturity.AverageShare);
        turn[0] = (turn[0] + 1) % AveragingTurns;
        for (var m = 0; m < Learner.Matrices.Length; m++)
        {
            var matrix = Learner.Matrices[m];
            var (start, end) = (matrix.Rows * turn[0] / AveragingTurns, matrix.Rows * (turn[0] + 1) / AveragingTurns);
            var rows = (start * matrix.Stride)..(end * matrix.Stride);
            var learned = matrix.Values[rows].Vectors();
            var average = Predictor.Matrices[m].Values[rows].Vectors();
            var kept = matrix == Learner.Readout ? 1 : keptPerTurn;
            for (var i = 0; i < learned.Length; i++)
            {
                learned[i] *= kept;
                average[i] += share * (learned[i] - average[i]);
            }

            var synapses = (long)(end - start) * matrix.Columns;
            Work.Add(macs: 2 * synapses, acs: 0, accesses: 4 * synapses);
        }
    }

    private void Initialise(Rng rng)
    {
        float[] gains = [1, 1, 1.5f, 0.14f];
        for (var m = 0; m < gains.Length; m++)
        {
            rng.FillUniform(Learner.Matrices[m], gains[m] / Math.Sqrt(Learner.Matrices[m].Rows));
            Learner.Matrices[m].Values.CopyTo(Predictor.Matrices[m].Values);
        }
    }
}
