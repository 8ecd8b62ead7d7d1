using Betz.Numerics;

namespace Betz.Evaluation;

/// <summary>Means per step.</summary>
internal sealed record StepWork(double Macs, double Acs, double MemoryAccesses);

/// <summary>
/// Counts what predicting and learning do, as they do it: <c>using (meter.Forward()) { runner.Push(…); }</c>. Counting
/// slows a step, so keep it out of anything that is timed.
/// </summary>
internal sealed class WorkMeter
{
    private readonly Work forward = new();
    private readonly Work learning = new();
    private long forwardSteps;
    private long learningSteps;

    public StepWork PerForwardStep => Mean(forward, forwardSteps);

    /// <summary>All zero if nothing was learned.</summary>
    public StepWork PerLearningStep => Mean(learning, learningSteps);

    public Work.Scope Forward()
    {
        forwardSteps++;
        return forward.Count();
    }

    public Work.Scope Learning()
    {
        learningSteps++;
        return learning.Count();
    }

    private static StepWork Mean(Work total, double steps) =>
        steps > 0 ? new(total.Macs / steps, total.Acs / steps, total.Accesses / steps) : new(0, 0, 0);
}
