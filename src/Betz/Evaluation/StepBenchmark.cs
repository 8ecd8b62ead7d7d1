using System.Diagnostics;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;

namespace Betz.Evaluation;

/// <summary>How long steps took, and the model as they left it.</summary>
internal sealed record StepTiming(Latencies Step, int Steps, double AllocatedBytesPerStep, Model After);

/// <summary>Times single steps on the calling thread, as a server runs them: predict, and learn if the model can.</summary>
internal static class StepBenchmark
{
    /// <summary>The runtime recompiles hot methods in the background; this is long enough for it to finish.</summary>
    public static readonly TimeSpan UsualWarmUp = TimeSpan.FromSeconds(0.6);

    /// <summary>Runs a copy of the model over the training part, round and round, for so many steps.</summary>
    /// <remarks>A bare step has no guard, health monitor or input tracking.</remarks>
    public static StepTiming Run(
        Model model, Recording recording, int steps, TimeSpan warmUp, bool learn = true, bool bare = false)
    {
        var part = recording.Split.Train;
        var adaptation = learn ? model.OwnAdaptation() : Adaptation.None;
        var policy = bare ? RunPolicy.Training(adaptation) : new RunPolicy { Adaptation = adaptation };
        var output = new float[model.Outputs];
        var runner = new Runner(model.Clone(), policy);
        var clock = Stopwatch.StartNew();
        for (var step = 0; clock.Elapsed < warmUp; step++)
        {
            Step(step);
        }

        // What is timed starts from the given state, however far the warm-up got.
        runner = new Runner(model.Clone(), policy);
        var ticks = new long[steps];
        var allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
        for (var step = 0; step < steps; step++)
        {
            var start = Stopwatch.GetTimestamp();
            Step(step);
            ticks[step] = Stopwatch.GetTimestamp() - start;
        }

        var allocated = GC.GetAllocatedBytesForCurrentThread() - allocatedBefore;
        return new StepTiming(Latencies.FromTicks(ticks), steps, (double)allocated / steps, runner.Model);

        void Step(int step)
        {
            var bin = part.Start + (step % part.Length);
            runner.Push(recording.Input(bin), output);
            runner.Teach(recording.Target(bin));
        }
    }
}
