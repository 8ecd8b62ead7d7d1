using System.Numerics;
using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Running;

namespace Betz.Simulation.Loop;

/// <summary>
/// A user, their neurons, a decoder and a cursor, advanced one bin at a time without allocating. The decoder gets the spikes and
/// what its teacher, if any, tells it. With no model, the ideal controller moves the cursor.
/// </summary>
internal sealed class ClosedLoop(Population population, Model? model, long seed, Teacher? teacher = null)
{
    /// <summary>In top speeds: a decoder that gives more has diverged, and the cursor stands still.</summary>
    private const float WildSpeed = 1e6f;

    private readonly ReachTask task = population.Task;
    private readonly Rng rng = new(seed);
    private readonly float[] spikes = new float[population.Task.Neurons], intended = new float[2], decoded = new float[2];
    private readonly Runner? runner =
        model is null ? null : new(model, RunPolicy.Training(teacher is null ? Adaptation.None : model.OwnAdaptation()));

    private int steps, stepsOnTarget;

    public Population Population => population;

    /// <summary>Counts the decoder's work while it is set.</summary>
    public WorkMeter? Meter { get; set; }

    public Vector2 Target { get; private set; }

    public Vector2 Position { get; private set; }

    public Vector2 Velocity { get; private set; }

    public ReadOnlySpan<float> Spikes => spikes;

    /// <summary>The velocity that the user wanted in the last step.</summary>
    public ReadOnlySpan<float> Intended => intended;

    /// <summary>The time since the reach began, the hold included.</summary>
    public double Seconds => steps * ReachTask.StepSeconds;

    public bool IsAcquired => stepsOnTarget >= Math.Max(1, StepsIn(task.Hold));

    public bool IsOver => IsAcquired || steps >= StepsIn(task.Limit);

    /// <summary>Puts the cursor at rest in the centre, clears the decoder's activity and shows a target.</summary>
    public void StartReach(double angle)
    {
        Target = (float)task.Distance * new Vector2((float)Math.Cos(angle), (float)Math.Sin(angle));
        (Position, Velocity, steps, stepsOnTarget) = (default, default, 0, 0);
        runner?.Restart();
    }

    public void Step()
    {
        Sense();
        Move(runner is null ? task.Obey(new Vector2(intended), Velocity) : Decode(runner));
    }

    /// <summary>The first half of a step, for a decoder that runs elsewhere: sets the intention and the spikes.</summary>
    public void Sense()
    {
        var intent = task.Intend(Target - Position);
        intent.CopyTo(intended);
        population.Fire(task.Command(intent, Velocity), spikes, rng);
    }

    /// <summary>The second half of a step.</summary>
    public void Move(Vector2 velocity)
    {
        (Position, Velocity) = task.Move(Position, velocity);
        stepsOnTarget = Vector2.Distance(Position, Target) < task.Radius ? stepsOnTarget + 1 : 0;
        steps++;
    }

    private static int StepsIn(TimeSpan span) => (int)Math.Round(span.TotalSeconds / ReachTask.StepSeconds);

    private Vector2 Decode(Runner decoder)
    {
        using (Meter is null ? default : Meter.Forward())
        {
            decoder.Push(spikes, decoded);
        }

        using (Meter is null ? default : Meter.Learning())
        {
            teacher?.Teach(decoder, intended);
        }

        return new Vector2(decoded) is var velocity && velocity.Length() < WildSpeed ? velocity : default;
    }
}
