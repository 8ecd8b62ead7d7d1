using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;

namespace Betz.Cli.Tests.Edge;

internal static class GuardedRun
{
    /// <summary>Runs a model over a recording as a device would: guarded, but with no weights to fall back to.</summary>
    public static float[] Outputs(
        Model model, Recording recording, Adaptation adaptation, Guard guard, Action<Runner, int>? afterBin = null)
    {
        var runner = new Runner(model, new RunPolicy { Adaptation = adaptation, Guard = guard, FallsBack = false });
        var outputs = new float[recording.Bins * model.Outputs];
        for (var bin = 0; bin < recording.Bins; bin++)
        {
            runner.Push(recording.Input(bin), outputs.AsSpan(bin * model.Outputs, model.Outputs));
            runner.Teach(recording.Target(bin));
            afterBin?.Invoke(runner, bin);
        }

        return outputs;
    }
}
