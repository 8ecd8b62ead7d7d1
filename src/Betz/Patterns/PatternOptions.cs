namespace Betz.Patterns;

/// <summary>How a <see cref="PatternGenerator"/> is built. The defaults suit signals of about ±1 at a few hertz.</summary>
public sealed record PatternOptions
{
    /// <summary>Neurons in the reservoir, from 8 to 8192. Learning costs their square.</summary>
    public int Neurons { get; init; } = 1000;

    /// <summary>Signals from outside, such as a clock.</summary>
    public int Inputs { get; init; }

    /// <summary>Of the recurrent weights, in thresholds per spike.</summary>
    public double SpectralRadius { get; init; } = 1.2;

    /// <summary>The most current, in thresholds, that an output or input of 1 sends to a neuron.</summary>
    public double Gain { get; init; } = 2;

    /// <summary>The ridge of recursive least squares: P starts as its inverse.</summary>
    public double Ridge { get; init; } = 20;

    /// <summary>The decay of the synapses and of the filtered spike trains. Shorten it for faster signals.</summary>
    public TimeSpan SynapseTau { get; init; } = TimeSpan.FromMilliseconds(50);

    /// <summary>Whether a step that follows a target feeds back that target, and not the generator's own output.</summary>
    public bool TeacherForcing { get; init; }

    /// <summary>Fixes the weights and the first state.</summary>
    public long Seed { get; init; }
}
