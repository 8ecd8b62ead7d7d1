using System.Numerics;
using System.Runtime.CompilerServices;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Reservoir;

/// <summary>A reservoir's step and time constants, in seconds.</summary>
internal readonly record struct ReservoirTiming(double Step, double Membrane, double Refractory, double Rise, double Decay);

/// <summary>
/// Randomly connected leaky integrate-and-fire neurons (Nicola and Clopath 2017), with reset 0 and threshold 1:
/// τ v′ = −v + W r + drive, where r is each spike train through a double exponential of area τ. A weight is thus the share of
/// the threshold that one spike delivers.
/// </summary>
internal sealed class SpikingReservoir
{
    private readonly Matrix membranes, refractory, spikes, arriving, currents, rates;
    private readonly SparseVector fired;
    private readonly float leak, restingSteps, rise, decay, area;

    public SpikingReservoir(DecoderState state, int neurons, double spectralRadius, ReservoirTiming timing, Rng rng)
    {
        Weights = state.Matrix("reservoir.weights", neurons, neurons, StateRole.Weights);
        membranes = state.Matrix("reservoir.membranes", 1, neurons, StateRole.Activity);
        refractory = state.Matrix("reservoir.refractory", 1, neurons, StateRole.Activity);
        currents = state.Matrix("reservoir.currents", 2, neurons, StateRole.Activity);
        rates = state.Matrix("reservoir.rates", 2, neurons, StateRole.Activity);
        spikes = state.Matrix("reservoir.spikes", 1, neurons, StateRole.Scratch);
        arriving = state.Matrix("reservoir.arriving", 1, neurons, StateRole.Scratch);
        fired = state.Sparse("reservoir.fired", spikes.Stride);
        (leak, rise, decay) = (Share(timing.Membrane), Share(timing.Rise), Share(timing.Decay));
        (restingSteps, area) = ((float)Math.Round(timing.Refractory / timing.Step), (float)(timing.Membrane / timing.Step));
        RandomConnections.Fill(Weights, spectralRadius, rng);

        float Share(double timeConstant) => (float)(1 - Math.Exp(-timing.Step / timeConstant));
    }

    public Matrix Weights { get; }

    public Span<float> Membranes => membranes.Row(0);

    /// <summary>The last step's spikes, padded.</summary>
    public ReadOnlySpan<float> Spikes => spikes.Values;

    /// <summary>The filtered spike trains r, in spikes per membrane time constant.</summary>
    public ReadOnlySpan<float> Rates => rates.Row(1);

    /// <summary>Advances by one step under a padded drive. Only the weights of neurons that fire are read.</summary>
    public void Step(ReadOnlySpan<float> drive)
    {
        Fire(drive);
        fired.Gather(spikes.Row(0));
        arriving.Values.Clear();
        Kernels.AddRows(Weights, fired, arriving.Values);
        Filter(currents, arriving.Values);
        Filter(rates, spikes.Values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fire(ReadOnlySpan<float> drive)
    {
        var v = membranes.Values.Vectors();
        var resting = refractory.Values.Vectors();
        var s = spikes.Values.Vectors();
        var recurrent = currents.PaddedRow(1).Vectors();
        var outside = drive.Vectors();
        Vector<float> one = Vector<float>.One, share = new(leak), pause = new(restingSteps);
        for (var i = 0; i < v.Length; i++)
        {
            var awake = Vector.LessThan<float>(resting[i], one);
            var potential = awake & (v[i] + (share * (recurrent[i] + outside[i] - v[i])));
            var fires = Vector.GreaterThan<float>(potential, one);
            v[i] = Vector.AndNot(potential, fires);
            resting[i] = Vector.AndNot(resting[i] - one, awake) | (fires & pause);
            s[i] = fires & one;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter(Matrix stages, ReadOnlySpan<float> impulses)
    {
        var first = stages.PaddedRow(0).Vectors();
        var second = stages.PaddedRow(1).Vectors();
        var source = impulses.Vectors();
        Vector<float> fast = new(rise), slow = new(decay), height = new(area), floor = new(Fading.Negligible);
        for (var i = 0; i < first.Length; i++)
        {
            var risen = first[i] + (fast * ((height * source[i]) + floor - first[i]));
            (first[i], second[i]) = (risen, second[i] + (slow * (risen - second[i])));
        }
    }
}
