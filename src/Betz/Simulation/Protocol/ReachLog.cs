using Betz.Numerics;
using Betz.Recordings;
using Betz.Simulation.Loop;

namespace Betz.Simulation.Protocol;

/// <summary>The spikes and intended velocities of reaches, kept for a fit.</summary>
internal sealed class ReachLog(int neurons)
{
    /// <summary>In top speeds squared. Against targets that vary less, a fair fit has the R² of one that diverged.</summary>
    private const double LeastVariance = 0.002;

    private readonly List<float> inputs = [], targets = [];
    private readonly List<int> starts = [];

    public int LongestReachBins => starts.Zip([.. starts.Skip(1), Bins], (start, end) => end - start).Max();

    private int Bins => targets.Count / 2;

    public void StartReach() => starts.Add(Bins);

    public void Add(ReadOnlySpan<float> spikes, ReadOnlySpan<float> intended)
    {
        inputs.AddRange(spikes);
        targets.AddRange(intended);
    }

    /// <summary>
    /// The last seventh of the reaches is for validation, if their targets vary. Probes take the place of a test part.
    /// </summary>
    public Recording ToRecording()
    {
        var edge = starts.Count >= 7 ? starts[^(starts.Count / 7)] : Bins;
        edge = edge < Bins && Varies(edge, axis: 0) && Varies(edge, axis: 1) ? edge : Bins;
        return new Recording([.. inputs], neurons, [.. targets], 2, ReachTask.StepSeconds)
        {
            Split = Split.At(edge, Bins, Bins),
            Restarts = [.. starts.Skip(1)],
            TargetNames = ["vx", "vy"],
        };
    }

    private bool Varies(int start, int axis)
    {
        var values = default(Moments);
        for (var bin = start; bin < Bins; bin++)
        {
            values.Add(targets[(2 * bin) + axis]);
        }

        return values.Variance > LeastVariance;
    }
}
