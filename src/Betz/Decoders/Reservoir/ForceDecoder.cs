using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Reservoir;

/// <summary>
/// A spiking reservoir whose readout is learned by recursive least squares and fed back to it. Random mixtures of noisy channels
/// are mostly noise, so a relay, learned by the same rule, first reduces them to estimates of the targets and of speed.
/// </summary>
internal sealed class ForceDecoder : ITargetLearner, IObservableDecoder
{
    private const double LongestStep = 0.004, MembraneTau = 0.02, RiseTau = 0.002;

    private readonly FilterChain filters;
    private readonly RlsReadout? relay;
    private readonly RlsReadout readout;
    private readonly SpikingReservoir reservoir;
    private readonly Matrix bin, stages, encoders, drive, counts;

    /// <summary>What reaches the reservoir: the relay's estimates or the filtered channels, the last output, and a 1.</summary>
    private readonly float[] sources;
    private readonly float[] goal;
    private readonly int[] untilUpdate;
    private readonly int steps, interval, driving;

    public ForceDecoder(ForceOptions options, DecoderContext context)
    {
        context = context with { BinSeconds = Math.Min(context.BinSeconds, BinTiming.WidestSeconds) };
        (State, interval) = (context.State, context.BinsIn(options.Interval));
        steps = (int)Math.Ceiling(context.BinSeconds / LongestStep);
        var (rng, outputs) = (new Rng(context.Seed), context.Outputs);
        var drift = options.Memory > TimeSpan.Zero ? Math.Pow(interval * context.BinSeconds / options.Memory.TotalSeconds, 2) : 0;
        filters = new FilterChain(options.Filters.Select(context.Decay));
        bin = State.Matrix("input", 1, context.Channels, StateRole.Scratch);
        stages = State.Matrix("filters", filters.Stages, context.Channels, StateRole.Activity);
        var filtered = filters.Stages * context.Channels;
        relay = options.Relay ? new RlsReadout(State, "relay", filtered + 1, outputs + 1, options.RelayRidge, drift) : null;
        driving = options.Relay ? outputs + 1 : filtered;
        var timing = new ReservoirTiming(context.BinSeconds / steps, MembraneTau, 0, RiseTau, options.SynapseTau.TotalSeconds);
        reservoir = new SpikingReservoir(State, options.Neurons, options.SpectralRadius, timing, rng);
        var features = options.Neurons + (options.Relay ? driving : 0) + 1;
        readout = new RlsReadout(State, "readout", features, outputs, options.Ridge, drift);
        sources = State.Array<float>("sources", driving + outputs + 1, StateRole.Activity);
        encoders = State.Matrix("encoders", sources.Length, options.Neurons, StateRole.Weights);
        drive = State.Matrix("drive", 1, options.Neurons, StateRole.Scratch);
        counts = State.Matrix("counts", 1, options.Neurons, StateRole.Scratch);
        goal = State.Array<float>("goal", outputs + 1, StateRole.Scratch);
        untilUpdate = State.Indices("until_update", 1, interval, StateRole.Learning);
        DrawEncoders(options, outputs, rng);
    }

    public DecoderState State { get; }

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        Encode(input);
        counts.Values.Clear();
        for (var step = 0; step < steps; step++)
        {
            reservoir.Step(drive.Values);
            TensorPrimitives.Add(counts.Values, reservoir.Spikes, counts.Values);
        }

        reservoir.Rates.CopyTo(readout.Features);
        readout.Features[^1] = 1;
        readout.Read(output);
        Artefacts.Clip(output, sources.AsSpan(driving..^1));
    }

    public void Learn(ReadOnlySpan<float> target)
    {
        if (untilUpdate[0] > 0)
        {
            untilUpdate[0]--;
            return;
        }

        untilUpdate[0] = interval - 1;
        var movement = goal.AsSpan(..^1);
        Artefacts.Clip(target, movement);

        // A typical speed is near 1, so this side target is about centred.
        goal[^1] = MathF.Sqrt(2 * TensorPrimitives.SumOfSquares(movement) / movement.Length) - 1;
        relay?.Learn(goal);
        readout.Learn(movement);
    }

    public void Show(IActivityObserver observer)
    {
        relay?.Show(observer);
        observer.Synapses(encoders, sources.AsSpan(..^1));
        observer.Synapses(reservoir.Weights, counts.Row(0));
        observer.Spikes(counts.Row(0));
        readout.Show(observer);
    }

    private void Encode(ReadOnlySpan<float> input)
    {
        Artefacts.Clip(input, bin.Row(0));
        filters.Advance(stages, bin.Values);
        var filtered = relay is null ? sources : relay.Features;
        for (var stage = 0; stage < stages.Rows; stage++)
        {
            stages.Row(stage).CopyTo(filtered[(stage * input.Length)..]);
        }

        if (relay is not null)
        {
            var estimates = sources.AsSpan(..driving);
            relay.Features[^1] = 1;
            relay.Read(estimates);
            Artefacts.Clip(estimates, estimates);
            estimates.CopyTo(readout.Features[drive.Columns..]);
        }

        sources[^1] = 1;
        drive.Values.Clear();
        Kernels.AddRows(encoders, sources, drive.Values);
    }

    // The gains are the spread of the drive when the sources have unit variance. Biases scatter around the threshold.
    private void DrawEncoders(ForceOptions options, int outputs, Rng rng)
    {
        rng.FillUniform(encoders, Math.Sqrt(3));
        for (var row = 0; row < driving + outputs; row++)
        {
            var gain = row < driving ? options.InputGain / Math.Sqrt(driving) : options.Feedback / Math.Sqrt(outputs);
            TensorPrimitives.Multiply(encoders.Row(row), (float)gain, encoders.Row(row));
        }

        var biases = encoders.Row(driving + outputs);
        TensorPrimitives.Add(biases, 1, biases);
    }
}
