using Betz.Decoders.Reservoir;
using Betz.Numerics;
using Betz.State;

namespace Betz.Patterns;

/// <summary>
/// A spiking reservoir that learns by FORCE (Nicola and Clopath 2017) to produce a signal, and goes on producing it unaided.
/// Call <see cref="Step"/> and then <see cref="Learn"/> to teach it, and <see cref="Step"/> alone to let it run. Neither
/// allocates. An instance belongs to one thread at a time.
/// </summary>
public sealed class PatternGenerator
{
    private const int StepsPerUpdate = 20;

    private readonly SpikingReservoir reservoir;
    private readonly RlsReadout readout;
    private readonly Matrix encoders, drive;

    /// <summary>The feedback, and then the inputs.</summary>
    private readonly float[] sources;
    private readonly PatternOptions options;
    private readonly int outputs;
    private int untilUpdate;

    /// <summary>Builds an untrained generator.</summary>
    /// <exception cref="InvalidInputException">A size or an option is out of range.</exception>
    public PatternGenerator(int outputs, PatternOptions? options = null)
    {
        (this.outputs, this.options) = (outputs, options ??= new PatternOptions());
        Require(outputs >= 1 && options.Inputs >= 0, "needs 1 output or more, and 0 inputs or more");
        Require(options.Neurons is >= 8 and <= 8192, "takes from 8 to 8192 neurons");
        Require(options is { SpectralRadius: >= 0 and <= 100, Gain: >= 0 and <= 100 }, "takes a radius and a gain from 0 to 100");
        Require(options.Ridge >= 0.01, "takes a ridge of 0.01 or more");
        Require(options.SynapseTau > TimeSpan.Zero, "takes a synaptic time constant above 0");
        var (state, rng) = (new DecoderState(), new Rng(options.Seed));
        var timing = new ReservoirTiming(
            StepSeconds, Membrane: 0.01, Refractory: 0.002, Rise: 0.002, Decay: options.SynapseTau.TotalSeconds);
        reservoir = new SpikingReservoir(state, options.Neurons, options.SpectralRadius, timing, rng);
        readout = new RlsReadout(state, "readout", options.Neurons, outputs, options.Ridge);
        sources = new float[outputs + options.Inputs];
        (encoders, drive) = (new Matrix(sources.Length, options.Neurons), new Matrix(1, options.Neurons));
        rng.FillUniform(encoders, options.Gain);

        // The bias holds a neuron just at its threshold, so some must start above it.
        foreach (ref var potential in reservoir.Membranes)
        {
            potential = rng.Uniform(0, 2);
        }
    }

    /// <summary>The time that one step stands for: 0.25 ms.</summary>
    public static double StepSeconds => 0.00025;

    /// <summary>Advances by one step, with as many inputs as the options declared.</summary>
    /// <exception cref="InvalidInputException">A span has the wrong length, or an input is not finite.</exception>
    public void Step(Span<float> output, ReadOnlySpan<float> input = default)
    {
        Require(output.Length == outputs, "needs room for exactly its outputs");
        Require(input.Length == options.Inputs && Finite.All(input), "needs one finite value for each of its inputs");
        input.CopyTo(sources.AsSpan(outputs));
        drive.Row(0).Fill(1);
        Kernels.AddRows(encoders, sources, drive.Values);
        reservoir.Step(drive.Values);
        reservoir.Rates.CopyTo(readout.Features);
        readout.Read(output);
        output.CopyTo(sources);
    }

    /// <summary>Gives what the last step should have produced. The readout is updated at every twentieth call.</summary>
    /// <exception cref="InvalidInputException">The target has the wrong length, or is not finite.</exception>
    public void Learn(ReadOnlySpan<float> target)
    {
        Require(target.Length == outputs && Finite.All(target), "needs one finite target for each of its outputs");
        if (--untilUpdate < 0)
        {
            untilUpdate = StepsPerUpdate - 1;
            readout.Learn(target);
        }

        if (options.TeacherForcing)
        {
            target.CopyTo(sources);
        }
    }

    private static void Require(bool condition, string rule)
    {
        if (!condition)
        {
            throw new InvalidInputException($"A pattern generator {rule}.");
        }
    }
}
