using Betz.Decoders.Integer;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;
using static Betz.Decoders.Recurrent.IntegerRsnnRule;

namespace Betz.Decoders.Recurrent;

/// <summary>Supervised <c>rsnn</c> in integers: a recurrent layer, and a readout of its centred rates. See rsnn.c.</summary>
internal sealed class IntegerRsnn : IntegerDecoder
{
    private readonly RsnnOptions options;
    private readonly IntegerRecurrentLayer layer;
    private readonly IntegerSynapses readout;
    private readonly IntegerRsnnRule rule;
    private readonly short[] features, values;
    private readonly int[] meanRates, currents;
    private readonly long[] sums;

    public IntegerRsnn(RsnnOptions options, DecoderContext context)
        : base(context)
    {
        Unsupported.Refuse("rsnn", options.Mode != RsnnMode.Supervised, "mode", "supervised");
        Unsupported.Refuse("rsnn", options.Neuron != NeuronModel.Lif, "neuron", "lif");
        Unsupported.Refuse("rsnn", options.Credit != RsnnCredit.Neuron, "credit", "neuron");
        Unsupported.Refuse("rsnn", options.AdaptiveMix, "adaptive_mix", "false");
        Unsupported.Refuse("rsnn", options.ErrorTau > TimeSpan.Zero, "error_tau", "0");
        this.options = options;
        layer = new IntegerRecurrentLayer(this, options, context);
        readout = new IntegerSynapses(Layout, "readout", layer.Size, context.Outputs, hasBias: true);
        meanRates = Layout.Array<int>("mean_rates", layer.Size, StateRole.Weights);
        features = Layout.Array<short>("features", layer.Size, StateRole.Activity);
        currents = Layout.Array<int>("currents", Math.Max(layer.Size, context.Outputs), StateRole.Scratch);
        sums = Layout.Array<long>("sums", currents.Length, StateRole.Scratch);
        values = Layout.Array<short>("values", context.Outputs, StateRole.Eligibility);
        rule = new IntegerRsnnRule(Layout, layer, readout, meanRates, steps: currents, context);
    }

    public override string SourceName => "rsnn.c";

    public override void Adopt(IDecoder trained, IReadOnlyList<Stretch> calibration)
    {
        var network = ((RecurrentDecoder)trained).Network;
        layer.Adopt(network.Layer, options);
        readout.Adopt(network.Readout.Weights, 1 << TargetBits);
        rule.Adopt(network, options);
        var means = trained.State.Find("mean_rates");
        for (var j = 0; j < meanRates.Length; j++)
        {
            meanRates[j] = Saturate32(Round(means.FloatAt(j), MeanBits));
        }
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
            features[j] = Saturate16(Shift(rule.RateAboveMean(j), MeanBits - InputBits));
        }

        Array.Clear(currents);
        readout.Drive(features, sums, currents);
        for (var o = 0; o < values.Length; o++)
        {
            outputs[o] = values[o] = Saturate16(currents[o]);
        }

        rule.TraceWhileWarm();
    }

    protected override void LearnScaled(ReadOnlySpan<short> targets) => rule.Learn(targets, values, features);
}
