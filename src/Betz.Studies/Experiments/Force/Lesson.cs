using Betz.Patterns;

namespace Betz.Studies.Experiments.Force;

/// <summary>A signal, how long a generator is taught it, and how long the generator then runs by itself.</summary>
internal sealed record Lesson(string Name, IEnumerable<float[]> Signal, double TaughtSeconds, double FreeSeconds)
{
    public PatternOptions Options { get; init; } = new();

    /// <summary>Inputs that go on during the free run.</summary>
    public IEnumerable<float[]>? Clock { get; init; }

    public FreeRun Run(long seed)
    {
        using var signal = Signal.GetEnumerator();
        using var clock = Clock?.GetEnumerator();
        var output = new float[Signal.First().Length];
        var generator = new PatternGenerator(output.Length, Options with { Seed = seed, Inputs = Clock?.First().Length ?? 0 });
        var run = new FreeRun([], []);
        for (var step = -Steps(TaughtSeconds); step < Steps(FreeSeconds); step++)
        {
            signal.MoveNext();
            clock?.MoveNext();
            generator.Step(output, clock?.Current);
            if (step < 0)
            {
                generator.Learn(signal.Current);
            }
            else if (step % Steps(FreeRun.SampleSeconds) == 0)
            {
                run.Truth.Add([.. signal.Current]);
                run.Produced.Add([.. output]);
            }
        }

        return run;
    }

    private static int Steps(double seconds) => (int)Math.Round(seconds / PatternGenerator.StepSeconds);
}
