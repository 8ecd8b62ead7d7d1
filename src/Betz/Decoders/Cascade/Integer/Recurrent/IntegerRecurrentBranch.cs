using Betz.Decoders.Cascade.Float.Parts;
using Betz.Decoders.Cascade.Float.Recurrent;
using Betz.Decoders.Cascade.Integer.Parts;
using Betz.Decoders.Integer;
using Betz.State;
using static Betz.Decoders.Cascade.Integer.Recurrent.IntegerRecurrentFrame;

namespace Betz.Decoders.Cascade.Integer.Recurrent;

/// <summary><see cref="RecurrentBranch"/> in integers; cascade_recurrent.h is its twin.</summary>
internal sealed class IntegerRecurrentBranch
{
    private readonly IntegerPerturbation noise;
    private readonly IntegerWeightAverage average;
    private readonly short[] latest;
    private readonly byte[] owesBin;
    private SynapseView[]? views;

    public IntegerRecurrentBranch(
        CascadeSettings options, DecoderContext context, IntegerCascadeFrame cascade, IntegerLayout layout, uint[] random)
    {
        var timing = new BinTiming(context.BinSeconds);
        var shape = new RecurrentShape(options, context, timing);
        Frame = new IntegerRecurrentFrame(shape, cascade, layout);
        Predictor = new IntegerRecurrentNetwork(Frame, layout, "recurrent_predictor", learns: false);
        Learner = new IntegerRecurrentNetwork(Frame, layout, "recurrent_learner", learns: true);
        Rule = new IntegerRecurrentRule(Frame, Learner, layout, timing, random);
        noise = new IntegerPerturbation("recurrent_noise", shape.Units, options, context, layout, random);
        var decay = timing.Pace * options.WeightDecay;
        average = new IntegerWeightAverage(Learner.Weights, Predictor.Weights, Frame.Place(Readout), decay, layout, random);
        owesBin = layout.Array<byte>("recurrent_owes_bin", 1, StateRole.Eligibility);
        latest = layout.Array<short>("recurrent_latest", IntegerRecurrentBin.Length(shape), StateRole.Scratch);
    }

    public IntegerRecurrentFrame Frame { get; }

    public IntegerRecurrentNetwork Predictor { get; }

    public IntegerRecurrentNetwork Learner { get; }

    public IntegerRecurrentRule Rule { get; }

    private IntegerRecurrentBin Latest => new(latest, Frame.Shape);

    /// <summary>The outputs and then speed, in Q11.</summary>
    public ReadOnlySpan<long> Predict(ReadOnlySpan<short> input)
    {
        input.CopyTo(Latest.Channels);
        Predictor.Advance(Latest);
        return Predictor.Project(Readout, Predictor.Spikes);
    }

    /// <summary>The learner gets the latest bin with its label, or else before the next bin, so that no output waits.</summary>
    public void OweBin() => owesBin[0] = 1;

    public void CatchUp(ReadOnlySpan<short> input, IntegerMaturity maturity)
    {
        if (owesBin[0] != 0)
        {
            owesBin[0] = 0;
            noise.Advance(maturity.NoiseStrength);
            Rule.Absorb(input, noise);
        }
    }

    public void Learn(ReadOnlySpan<short> goal, IntegerMaturity maturity, int turn)
    {
        Rule.Step(goal, noise.Neurons, maturity.ReadoutRate);
        average.TakeIn(turn, maturity.AverageShare);
    }

    public void Show(IActivityObserver observer)
    {
        views ??= [View(Mixing, biases: 0), View(Gates), View(Readout)];
        views[Mixing].Show<short>(observer, Latest.Channels, 1 << SignalBits);
        views[Gates].Show<short>(observer, Latest.Features, 1 << SignalBits);
        observer.Spikes(views[Readout].Counts<short>(Predictor.Spikes, IntegerRecurrentNetwork.OneSpike));
        views[Readout].Show<short>(observer, Predictor.Spikes, 1 << SignalBits);

        SynapseView View(int m, int biases = 1) => new(Predictor.Matrix(m), Frame.Rows[m] - biases, Frame.Columns[m]);
    }
}
