using System.Numerics;
using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Running;

namespace Betz.Simulation.Month;

/// <summary>What a rig tells its decoder.</summary>
internal enum TeacherKind
{
    /// <summary>Where the cursor is, and no more.</summary>
    Cursor,

    /// <summary>The cursor and its goal.</summary>
    Goals,

    /// <summary>The intended velocity, which no real rig knows.</summary>
    Targets,

    /// <summary>Nothing, though the input scaling follows the channels.</summary>
    Inputs,
}

/// <summary>One simulated person with their array, at a rig: what can be done with them, in no particular order.</summary>
internal sealed class MonthUser(MonthScene scene, long seed)
{
    private const double CalibrationSeconds = 200, FeelSeconds = 60;
    private static readonly float[] Smoothings = [0.5f, 0.8f, 0.9f, 0.94f], Gains = [0.7f, 1, 1.4f, 2, 2.8f];
    private static readonly double[] Workspace = [-MonthScene.Wall, -MonthScene.Wall, MonthScene.Wall, MonthScene.Wall];

    private readonly Rng rng = new(seed);
    private readonly float[] bin = new float[scene.Channels];

    public DriftingArray Array { get; } = new(scene, ~seed);

    public static RunPolicy PolicyOf(TeacherKind teacher) => teacher switch
    {
        TeacherKind.Targets => new() { Adaptation = Adaptation.Targets },
        TeacherKind.Inputs => new() { Adaptation = Adaptation.Inputs },
        _ => new() { Adaptation = Adaptation.Cursor, Workspace = Workspace },
    };

    /// <summary>A block in which the rig moves the cursor, and the person pushes along with it.</summary>
    public Recording Calibrate()
    {
        var person = new Person(scene, new Feel(Smoothing: 0.94f, Gain: 1), rests: false, rng);
        List<float> inputs = [], targets = [];
        for (var step = 0; step < CalibrationSeconds / MonthScene.BinSeconds; step++)
        {
            Array.Fire(person.Push(), bin, rng);
            var shown = Person.PushToward(person.Goal - person.Cursor);
            inputs.AddRange(bin);
            targets.AddRange(shown.X, shown.Y);
            person.Move(shown);
        }

        return new Recording([.. inputs], scene.Channels, [.. targets], 2, MonthScene.BinSeconds);
    }

    /// <summary>
    /// The smoothing and gain with which this decoder is fastest, as an operator would set them on the first day.
    /// </summary>
    public Feel ChooseFeel(Model model) =>
        Smoothings.SelectMany(_ => Gains, (smoothing, gain) => new Feel(smoothing, gain))
            .MinBy(feel => Probe(model, feel, FeelSeconds));

    /// <summary>Mean seconds per target for a copy of a model, with learning off and no rests.</summary>
    public double Probe(Model model, Feel feel, double seconds) =>
        Work(new Runner(model.Clone(), RunPolicy.Bare), null, feel, seconds);

    /// <summary>Mean seconds per target. With a teacher, the runner adapts and the person rests now and then.</summary>
    public double Work(Runner runner, TeacherKind? teacher, Feel feel, double seconds)
    {
        var person = new Person(scene, feel, rests: teacher is not null, rng);
        var output = new float[2];
        for (var step = 0; step < seconds / MonthScene.BinSeconds; step++)
        {
            Array.Fire(person.Push(), bin, rng);
            runner.Push(bin, output);
            Tell(runner, teacher, person.Cursor, person.Goal);
            person.Move(new Vector2(output));
        }

        return person.Seconds.DefaultIfEmpty(Person.LimitSeconds).Average();
    }

    private static void Tell(Runner runner, TeacherKind? teacher, Vector2 cursor, Vector2 goal)
    {
        if (teacher is TeacherKind.Cursor or TeacherKind.Goals)
        {
            runner.Point([cursor.X, cursor.Y], teacher == TeacherKind.Goals ? [goal.X, goal.Y] : []);
        }
        else if (teacher == TeacherKind.Targets)
        {
            var intent = Person.PushToward(goal - cursor);
            runner.Teach([intent.X, intent.Y]);
        }
    }
}
