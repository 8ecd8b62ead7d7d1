using Betz.Evaluation;
using Betz.Running;

namespace Betz.Live.Watching;

/// <summary>What any thread may know of the runner, which itself belongs to the loop. A reload changes none of it.</summary>
internal sealed class LiveShape(Runner runner, int extras)
{
    /// <summary>The counts in a message.</summary>
    public int Channels { get; } = runner.Channels;

    /// <summary>The place in a message of each channel that the model takes.</summary>
    public int[] Picks { get; } = runner.FrontEnd.Picks;

    public IReadOnlyList<string> OutputNames { get; } = runner.Model.OutputNames;

    public int Outputs => OutputNames.Count;

    public double BinSeconds { get; } = runner.Model.BinSeconds;

    /// <summary>The time from one message to the next.</summary>
    public double SampleSeconds { get; } = runner.Model.BinSeconds / runner.FrontEnd.Stride;

    /// <summary>Whether a bin is made of several messages, each of which is answered with the latest prediction.</summary>
    public bool JoinsSamples { get; } = runner.FrontEnd.Span > 1;

    public int LatencyBins { get; } = runner.Model.LatencyBins;

    /// <summary>How many of the latest messages may still get a label.</summary>
    public int OpenSamples { get; } = runner.OpenSamples;

    /// <summary>Only the demo changes it.</summary>
    public Adaptation Adaptation => runner.Policy.Adaptation;

    /// <summary>The values in a position on the screen; 0 unless the server has a workspace.</summary>
    public int Dimensions { get; } = runner.Dimensions;

    public int? Click { get; } = runner.Model.Output.Click;

    public int Extras => extras;

    public int BinsIn(double seconds, int atLeast) => (int)Math.Clamp(seconds / BinSeconds, atLeast, int.MaxValue);
}
