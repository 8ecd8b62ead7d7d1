using Betz.Recordings;
using Betz.Simulation.Loop;

namespace Betz.Simulation.Protocol;

/// <summary>The spikes and intended velocities of reaches, kept for a fit.</summary>
internal sealed class ReachLog(int neurons)
{
    private readonly List<float> inputs = [], targets = [];
    private readonly List<int> starts = [];

    private int Bins => targets.Count / 2;

    public void StartReach() => starts.Add(Bins);

    public void Add(ReadOnlySpan<float> spikes, ReadOnlySpan<float> intended)
    {
        inputs.AddRange(spikes);
        targets.AddRange(intended);
    }

    /// <summary>The last seventh of the reaches is for validation. Probes take the place of a test part.</summary>
    public Recording ToRecording()
    {
        var edge = starts.Count >= 7 ? starts[^(starts.Count / 7)] : Bins;
        return new Recording([.. inputs], neurons, [.. targets], 2, ReachTask.StepSeconds)
        {
            Split = new Split(new BinRange(0, edge), new BinRange(edge, Bins), new BinRange(Bins, Bins)),
            Restarts = [.. starts.Skip(1)],
            TargetNames = ["vx", "vy"],
        };
    }
}
