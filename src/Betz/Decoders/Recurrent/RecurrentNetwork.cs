using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Recurrent;

/// <summary>
/// A recurrent layer, its rule and its readout, with all that learning needs whichever the rule and the source of errors.
/// </summary>
internal sealed class RecurrentNetwork
{
    /// <summary>The traces keep up with the inputs for this many steps after a lesson, in case another comes.</summary>
    public const int StepsKeptWarm = 100;

    /// <summary>A neuron's mean rate is taken over about this many steps.</summary>
    public const float StepsPerMean = 2000;

    private const float SmallestShare = 0.1f;

    private readonly RecurrentOptions options;
    private readonly IRecurrentRule rule;
    private readonly Matrix meanRates, features, pull;
    private readonly double[] age;
    private readonly int[] decayingRow;
    private readonly Warmth warmth;
    private readonly float pace;

    public RecurrentNetwork(RecurrentOptions options, DecoderContext context, Func<RecurrentLayer, IRecurrentRule> ruleFor)
    {
        (this.options, State) = (options, context.State);
        var rng = new Rng(context.Seed);
        Layer = new RecurrentLayer(options, context, rng);
        (rule, pace) = (ruleFor(Layer), Layer.Timing.Pace);
        Readout = new DeltaReadout(State, "readout", Layer.Size + 1, context.Outputs);
        rng.FillUniform(Readout.Weights, 1 / Math.Sqrt(Layer.Size));
        meanRates = State.Matrix("mean_rates", 1, Layer.Size, StateRole.Weights);
        meanRates.Row(0).Fill((float)options.TargetActivity);
        features = State.Matrix("features", 1, Layer.Size + 1, StateRole.Activity);
        pull = State.Matrix("pull", 1, Layer.Size, StateRole.Scratch);
        age = State.Array<double>("age", 1, StateRole.Learning);
        warmth = Warmth.Lasting(Layer.Timing.Bins(StepsKeptWarm), State);
        decayingRow = State.Indices("decaying_row", 1, context.Channels, StateRole.Learning);
    }

    public DecoderState State { get; }

    public RecurrentLayer Layer { get; }

    public DeltaReadout Readout { get; }

    /// <summary>Each neuron's rate less its mean, then 1. Left in, the means would dominate the delta rule's steps.</summary>
    public ReadOnlySpan<float> Features => features.Row(0);

    /// <summary>From 1 for a new network down to <see cref="SmallestShare"/>.</summary>
    public float Youth => options.Settling > TimeSpan.Zero
        ? Math.Max(SmallestShare, (float)(1 / (1 + (age[0] * BinTiming.StepSeconds / options.Settling.TotalSeconds))))
        : 1;

    public ReadOnlySpan<float> Respond(ReadOnlySpan<float> input)
    {
        Layer.Step(input);
        TensorPrimitives.Subtract(Layer.Rates[..Layer.Size], meanRates.Row(0), features.Values);
        features[0, Layer.Size] = 1;
        Readout.Respond(Features);
        if (warmth.OutlastsBin())
        {
            rule.Trace();
        }

        return Readout.Values;
    }

    /// <summary>Steps the spiking layer against the errors of a readout of its last response.</summary>
    public void TeachLayer(DeltaReadout source)
    {
        if (warmth.IsCold)
        {
            rule.Trace();
        }

        warmth.Renew();
        Fading.Follow(meanRates.Values, 1 - (pace / StepsPerMean), pace / StepsPerMean, Layer.Rates);
        TensorPrimitives.Subtract((float)options.TargetActivity, meanRates.Row(0), pull.Values);
        TensorPrimitives.Multiply(pull.Values, (float)options.Regularisation, pull.Values);

        // Dividing by the size of what a neuron receives makes a rate mean the same in any network.
        // The floor keeps a near-silent input from being met with huge steps.
        var inputSize = (TensorPrimitives.SumOfSquares(Layer.Input) / (pace * pace)) + (0.5f * Layer.Incoming.Rows) + 8;
        var size = (float)options.Rate * pace * Youth;
        var recurrentStep = size * (float)options.RecurrentRate / Layer.Recurrent.Stride;
        rule.Step(source, pull.Values, size * (float)options.InputRate / inputSize, recurrentStep);
        DecayOneRow(size);
        age[0] += pace;
    }

    public void TeachReadout(DeltaReadout readout) =>
        readout.Step(Features, (float)(options.Rate * options.ReadoutRate) * pace * Youth);

    public void Show(IActivityObserver observer)
    {
        Layer.Show(observer);
        observer.Synapses(Readout.Weights, Features[..^1]);
        observer.Integrators(Readout.Weights.Columns);
    }

    // The channels take turns, which spreads the cost evenly.
    private void DecayOneRow(float size)
    {
        if (options.InputRate > 0)
        {
            var channels = Layer.Incoming.Rows - 1;
            var row = Layer.Incoming.PaddedRow(decayingRow[0] = (decayingRow[0] + 1) % channels);
            Fading.Follow(row, (float)Math.Max(0, 1 - (channels * size * options.WeightDecay)), 0, row);
            Work.Add(macs: Layer.Size, acs: 0, accesses: 2L * Layer.Size);
        }
    }
}
