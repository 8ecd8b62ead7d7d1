using System.Numerics.Tensors;
using Betz.Decoders.Graph;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.LocalLearning;

/// <summary>
/// Layers that each learn from their own readout (Taeckens and Shah 2024). With an average, a second copy of the network holds
/// the running mean of the learner's weights and does the predicting.
/// </summary>
internal sealed class LocalLearningDecoder : ITargetLearner, IObservableDecoder, IGraphSource
{
    /// <summary>The traces keep up with the inputs for this many steps after a label, in case another comes.</summary>
    private const int StepsKeptWarm = 20;

    /// <summary>Averaging and decay come once in so many learning steps.</summary>
    private const int StepsPerUpkeep = 8;

    /// <summary>A young decoder averages over about the last eighth of its experience.</summary>
    private const float AgePerSpan = 8;

    private readonly LocalRule[] rules;
    private readonly ChannelDropout? dropout;
    private readonly float[] input, goal, upkeeps;
    private readonly int[] untraced, clock;
    private readonly Warmth warmth;
    private readonly int binsPerUpkeep;
    private readonly float inputLimit, leastShare, kept;

    public LocalLearningDecoder(LocalLearningOptions options, DecoderContext context)
    {
        State = context.State;
        var timing = new LocalTiming(context);
        Predictor = Learner = Network("layer", StateRole.Weights);
        if (options.Average > TimeSpan.Zero)
        {
            Learner = Network("learner", StateRole.Learning);
            dropout = new ChannelDropout(context, options.InputDropout, timing.Bins(1));
        }

        rules = [.. Learner.Select((layer, l) => new LocalRule($"rule{l}", layer, options, context))];
        input = State.Array<float>("input", context.Channels, StateRole.Activity);
        goal = State.Array<float>("goal", context.Outputs, StateRole.Scratch);
        upkeeps = State.Array<float>("upkeeps", 1, StateRole.Learning);
        warmth = Warmth.Lasting(timing.Bins(StepsKeptWarm), State);
        untraced = State.Indices("untraced", 1, 2, StateRole.Activity);
        binsPerUpkeep = timing.Bins(StepsPerUpkeep);
        clock = State.Indices("clock", 1, binsPerUpkeep, StateRole.Learning);
        inputLimit = options.Inputs == InputScaling.Raw ? float.MaxValue : Artefacts.Limit;
        leastShare = (float)Math.Min(1, binsPerUpkeep * context.BinSeconds / options.Average.TotalSeconds);
        kept = (float)(1 - (StepsPerUpkeep * options.WeightDecay));

        LocalLayer[] Network(string name, StateRole role)
        {
            var rng = new Rng(context.Seed);
            LocalLayer[] layers = [.. options.Hidden.Select((_, l) => new LocalLayer($"{name}{l}", role, l, options, context))];
            Array.ForEach(layers, layer => layer.Initialise(rng, options));
            return layers;
        }
    }

    public DecoderState State { get; }

    public LocalLayer[] Predictor { get; }

    /// <summary>The predictor itself, when there is no average.</summary>
    public LocalLayer[] Learner { get; }

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        if (untraced[0] != 0)
        {
            Trace([]);
        }

        TensorPrimitives.Clamp(input, -inputLimit, inputLimit, this.input);
        Run(Predictor, this.input);
        Predictor[^1].Read().CopyTo(output);
        untraced[0] = warmth.OutlastsBin() ? 1 : 0;
    }

    public void Learn(ReadOnlySpan<float> target)
    {
        Artefacts.Clip(target, goal);
        Trace(goal);
        untraced[0] = 0;
        warmth.Renew();
        if ((clock[0] = (clock[0] + 1) % binsPerUpkeep) == 0)
        {
            Upkeep();
        }
    }

    public void Show(IActivityObserver observer)
    {
        ReadOnlySpan<float> below = input;
        foreach (var layer in Predictor)
        {
            observer.Synapses(layer.Weights, below);
            observer.Spikes(below = layer.Spikes[..layer.Weights.Columns]);
        }

        observer.Synapses(Predictor[^1].Readout, Predictor[^1].Filtered.Output);
        observer.Integrators(goal.Length);
    }

    public void Describe(GraphBuilder graph)
    {
        if (inputLimit < float.MaxValue)
        {
            throw GraphBuilder.Inexpressible(
                "it clips its standardised inputs, and NIR has no node for that",
                "Train it with `Set: inputs=raw` `Set: reset=zero`.");
        }

        Array.ForEach(Predictor, layer => layer.DescribeNeurons(graph));
        Predictor[^1].DescribeReadout(graph);
    }

    private static void Run(LocalLayer[] layers, ReadOnlySpan<float> below)
    {
        foreach (var layer in layers)
        {
            layer.Step(below);
            below = layer.Spikes;
        }
    }

    private static void Blend(Matrix average, Matrix learned, float share)
    {
        TensorPrimitives.Lerp(average.Values, learned.Values, share, average.Values);
        var synapses = (long)average.Rows * average.Columns;
        Work.Add(macs: synapses, acs: 0, accesses: 3 * synapses);
    }

    private void Trace(ReadOnlySpan<float> target)
    {
        var below = dropout is null ? input : dropout.Apply(input);
        if (Learner != Predictor)
        {
            Run(Learner, below);
        }

        for (var l = 0; l < rules.Length; l++)
        {
            rules[l].Step(below, target);
            below = Learner[l].Spikes;
        }
    }

    private void Upkeep()
    {
        var share = Math.Max(leastShare, AgePerSpan / (AgePerSpan + upkeeps[0]++));
        for (var l = 0; l < Learner.Length; l++)
        {
            var layer = Learner[l];
            if (kept < 1)
            {
                var weights = layer.Weights.Values[..^layer.Weights.Stride];
                TensorPrimitives.Multiply(weights, kept, weights);
                var synapses = (long)layer.Inputs * layer.Weights.Columns;
                Work.Add(macs: synapses, acs: 0, accesses: 2 * synapses);
            }

            if (Learner != Predictor)
            {
                Blend(Predictor[l].Weights, layer.Weights, share);
                Blend(Predictor[l].Readout, layer.Readout, share);
            }
        }
    }
}
