using System.Numerics.Tensors;
using Betz.Decoders.Cascade.Float.Parts;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float.Recurrent;

/// <summary>
/// The cascade's second opinion: a gated spiking layer that feeds itself, and so can tell where in a movement it is. Like the
/// feed-forward branch it has a copy that learns under noise, and an average of that copy which predicts.
/// </summary>
internal sealed class RecurrentBranch
{
    private readonly RecurrentRule rule;
    private readonly Maturity maturity;
    private readonly LessonQueue queue;
    private readonly Perturbation noise;
    private readonly WeightAverage average;
    private readonly Matrix latest, counts;
    private readonly int[] turn;

    public RecurrentBranch(CascadeSettings options, DecoderContext context, BinTiming timing, Maturity maturity)
    {
        this.maturity = maturity;
        var state = context.State;
        Shape = new RecurrentShape(options, context, timing);
        Predictor = new RecurrentNetwork(state, "recurrent.average", StateRole.Weights, Shape);
        Learner = new RecurrentNetwork(state, "recurrent.learner", StateRole.Learning, Shape);
        rule = new RecurrentRule(state, Learner, Shape, options, timing);
        queue = new LessonQueue(state, Shape);
        turn = state.Indices("recurrent.turn", 1, WeightAverage.Turns, StateRole.Learning);
        noise = new Perturbation("recurrent.noise", Shape.Units, options, context with { Seed = context.Seed + 1 }, timing);
        average = new WeightAverage(Learner.Matrices, Predictor.Matrices, timing.Pace * options.WeightDecay);
        latest = state.Matrix("recurrent.latest", 1, RecurrentBin.Length(Shape), StateRole.Scratch);
        counts = state.Matrix("recurrent.counts", 1, Shape.Units, StateRole.Scratch);
    }

    public RecurrentShape Shape { get; }

    public RecurrentNetwork Predictor { get; }

    public RecurrentNetwork Learner { get; }

    /// <summary>The bin that was predicted last.</summary>
    public RecurrentBin Latest => new(latest.Values, Shape);

    public void Initialise(Rng rng)
    {
        Learner.Initialise(rng);
        average.Start();
    }

    /// <summary>From a padded bin to the outputs and then speed.</summary>
    public ReadOnlySpan<float> Predict(ReadOnlySpan<float> input)
    {
        input.CopyTo(Latest.Channels);
        Predictor.Advance(Latest);
        return Predictor.Read(Predictor.Spikes);
    }

    public void FeedLearner(ReadOnlySpan<float> paddedInput)
    {
        WorkOffFullQueue();
        queue.Add(paddedInput);
    }

    /// <summary>Takes the goal of the bin that the learner was fed last.</summary>
    public void Learn(ReadOnlySpan<float> goal)
    {
        queue.Label(goal);
        WorkOffFullQueue();
    }

    public void Show(IActivityObserver observer)
    {
        observer.Synapses(Predictor.Mixing, Latest.Channels[..Shape.Channels]);
        observer.Synapses(Predictor.Gates, Latest.Features[..(Shape.Features - 1)]);
        TensorPrimitives.Abs(Predictor.Spikes, counts.Values);
        TensorPrimitives.Multiply(counts.Values, GatedNeuron.SpikesPerUnit, counts.Values);
        observer.Spikes(counts.Values);
        observer.Synapses(Predictor.Readout, Predictor.Spikes);
    }

    private void WorkOffFullQueue()
    {
        if (!queue.IsFull)
        {
            return;
        }

        for (var bin = 0; bin < LessonQueue.Bins; bin++)
        {
            noise.Advance(maturity.NoiseStrength);
            rule.Absorb(queue.Input(bin), noise.Channels, starts: queue.Has(bin, CreditWindow.Starts));
            if (queue.Has(bin, CreditWindow.Taught))
            {
                rule.Step(queue.Goal(bin), noise.Neurons, maturity.ReadoutRate);
                turn[0] = (turn[0] + 1) % WeightAverage.Turns;
                average.TakeIn(turn[0], maturity.AverageShare);
            }
        }

        queue.Clear();
    }
}
