using System.Numerics;
using System.Numerics.Tensors;
using Betz.Decoders.Graph;
using Betz.Neurons;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Hebbian;

/// <summary>
/// The network of Nallani and Shah (2026): a recurrent and a plain layer of LIF neurons and a leaky readout, which learn at
/// every bin by a three-factor rule. What happens at the synapses is in <see cref="PlainSynapses"/>.
/// </summary>
internal class HebbianDecoder : ITargetLearner, IObservableDecoder, IGraphSource
{
    // Far beyond any real count or standardised error, and small enough that no product of the rule overflows.
    private const float Limit = 1e4f;

    private readonly Lif neurons;
    private readonly FastSigmoid? sensitivity;
    private readonly float outputDecay;
    private readonly bool frozen;
    private readonly Projection input, middle, readout;
    private readonly Projection? recurrent;
    private readonly Matrix firstErrors, secondErrors, outputErrors;
    private readonly RunningRms? firstRms, secondRms, outputRms;
    private readonly HebbianActivity live;

    public HebbianDecoder(HebbianOptions options, DecoderContext context)
    {
        State = context.State;
        neurons = Lif.Of(options.Beta, options.Threshold, options.Reset, options.ResetValue);
        sensitivity = options.Rule == ErrorRule.Delta ? null : new((float)options.SurrogateSlope, neurons.Threshold);
        outputDecay = (float)options.OutputBeta;
        frozen = options.Updates == UpdateTimescale.Frozen;

        var (first, second, rng) = (options.Hidden[0], options.Hidden[1], new Rng(context.Seed));
        input = new(options, context, new("input", context.Channels, first, HasBias: true), rng);
        recurrent = options.Recurrent ? new(options, context, new("recurrent", first, first, HasBias: false), rng, input) : null;
        middle = new(options, context, new("middle", first, second, HasBias: true), rng);
        readout = new(options, context, new("readout", second, context.Outputs, HasBias: true), rng);
        AllSynapses = [.. new[] { input, recurrent, middle, readout }.OfType<Projection>().Select(each => each.Synapses)];

        (firstErrors, firstRms) = Errors("first", first, options.Rms == RmsScope.Full);
        (secondErrors, secondRms) = Errors("second", second, options.Rms == RmsScope.Full);
        (outputErrors, outputRms) = Errors("output", context.Outputs, options.Rms != RmsScope.None);
        live = new HebbianActivity(options, context, "activity", StateRole.Activity);

        (Matrix, RunningRms?) Errors(string layer, int units, bool normalised) => (
            State.Matrix($"{layer}.errors", 1, units, StateRole.Scratch),
            normalised ? new RunningRms(State, $"{layer}.error_rms", units, options.RmsTable) : null);
    }

    public DecoderState State { get; }

    /// <summary>The input, recurrent (if any), middle and readout matrices.</summary>
    public Synapses[] AllSynapses { get; }

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        Advance(live, input);
        live.Output.Row(0).CopyTo(output);
    }

    public void Learn(ReadOnlySpan<float> target)
    {
        Accumulate(live, target, share: 1);
        Update();
    }

    /// <summary>Also settles the weights, so that frozen predictions from here on read nothing else.</summary>
    public void Reset()
    {
        State.ClearActivity();
        foreach (var synapses in AllSynapses)
        {
            synapses.Settle();
        }
    }

    public void Show(IActivityObserver observer)
    {
        observer.Synapses(input.Synapses.Weights, live.Input.Row(0));
        if (recurrent is not null)
        {
            observer.Synapses(recurrent.Synapses.Weights, live.EarlierSpikes.Row(0));
        }

        observer.Spikes(live.FirstSpikes.Row(0));
        observer.Synapses(middle.Synapses.Weights, live.FirstSpikes.Row(0));
        observer.Spikes(live.SecondSpikes.Row(0));
        observer.Synapses(readout.Synapses.Weights, live.SecondSpikes.Row(0));
        observer.Integrators(live.Output.Columns);
    }

    public void Describe(GraphBuilder graph)
    {
        Array.ForEach(AllSynapses, synapses => synapses.Settle());
        graph.AddSpiking(input.Synapses.Weights, recurrent?.Synapses.Weights, neurons);
        graph.AddSpiking(middle.Synapses.Weights, feedback: null, neurons);
        graph.AddIntegrating(readout.Synapses.Weights, outputDecay, gain: 1);
    }

    protected void Advance(HebbianActivity now, ReadOnlySpan<float> counts)
    {
        counts.CopyTo(now.Input.Row(0));
        Clamp(now.Input);
        now.FirstSpikes.Values.CopyTo(now.EarlierSpikes.Values);

        neurons.Leak(now.FirstMembranes.Values, now.FirstSpikes.Values);
        input.Drive(now.Input, now.FirstMembranes);
        recurrent?.Drive(now.EarlierSpikes, now.FirstMembranes);
        neurons.Fire(now.FirstMembranes.Values, now.FirstSpikes.Values);

        neurons.Leak(now.SecondMembranes.Values, now.SecondSpikes.Values);
        middle.Drive(now.FirstSpikes, now.SecondMembranes);
        neurons.Fire(now.SecondMembranes.Values, now.SecondSpikes.Values);

        Scale(now.Output, outputDecay);
        readout.Drive(now.SecondSpikes, now.Output);
    }

    /// <summary>Adds a share of one stream's Hebbian terms to the traces (section 3.3).</summary>
    protected void Accumulate(HebbianActivity now, ReadOnlySpan<float> target, float share)
    {
        if (frozen)
        {
            return;
        }

        TensorPrimitives.Subtract(target, now.Output.Row(0), outputErrors.Row(0));
        Clamp(outputErrors);
        outputRms?.Normalise(outputErrors.Values);
        readout.SendBack(outputErrors, secondErrors);
        secondRms?.Normalise(secondErrors.Values);
        middle.SendBack(secondErrors, firstErrors);
        firstRms?.Normalise(firstErrors.Values);

        sensitivity?.Gate(now.FirstMembranes.Values, firstErrors.Values);
        sensitivity?.Gate(now.SecondMembranes.Values, secondErrors.Values);
        if (share != 1)
        {
            Scale(firstErrors, share);
            Scale(secondErrors, share);
            Scale(outputErrors, share);
        }

        input.Accumulate(firstErrors, now.Input, now.InputTraces);
        recurrent?.Accumulate(firstErrors, now.EarlierSpikes, now.EarlierTraces);
        middle.Accumulate(secondErrors, now.FirstSpikes, now.FirstTraces);
        readout.Accumulate(outputErrors, now.SecondSpikes, now.SecondTraces);
    }

    protected void Update()
    {
        if (frozen)
        {
            return;
        }

        foreach (var synapses in AllSynapses)
        {
            synapses.Update();
        }
    }

    private static void Scale(Matrix row, float factor) => TensorPrimitives.Multiply(row.Values, factor, row.Values);

    private static void Clamp(Matrix row)
    {
        foreach (ref var values in row.Values.Vectors())
        {
            values = Vector.ClampNative(values, new Vector<float>(-Limit), new Vector<float>(Limit));
        }
    }
}
