using System.Numerics;
using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Running;
using Betz.Teaching;
using Betz.Training;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace Betz.Tests.Teaching;

public class CursorTests
{
    public static TheoryData<string, int, bool> Rigs => new()
    {
        { "wiener history=20ms", 1, false },
        { "wiener history=20ms", 3, false },
        { "kalman", 2, false },
        { "kalman", 3, true },
        { "lstm hidden=16 memory=40ms", 2, false },
        { "hebbian hidden=32,16", 2, true },
    };

    [Theory]
    [MemberData(nameof(Rigs))]
    public void Any_decoder_follows_a_drift_on_any_screen(string decoder, int dimensions, bool knowsGoals)
    {
        var rig = new OpenRig(dimensions);
        var model = rig.Calibrate(decoder);
        var before = rig.Score(model);
        var runner = new Runner(model.Clone(), rig.Policy);
        for (var day = 0; day < 10; day++)
        {
            rig.Drift(0.5f);
            rig.Use(runner, seconds: 120, knowsGoals);
        }

        Assert.InRange(before, 0.2, 1);
        Assert.InRange(rig.Score(model), -10, before / 2);
        Assert.InRange(rig.Score(runner.Model), 0.85 * before, 1);
    }

    [Theory]
    [InlineData("rest", false)]
    [InlineData("rest", true)]
    [InlineData("missing", true)]
    [InlineData("jumps", false)]
    [InlineData("wall", false)]
    [InlineData("off screen", false)]
    [InlineData("off screen", true)]
    public void What_says_nothing_of_the_intent_teaches_nothing_wrong(string trouble, bool knowsGoals)
    {
        var rig = new OpenRig(2);
        var runner = new Runner(rig.Calibrate("wiener history=20ms"), rig.Policy);
        rig.Use(runner, seconds: 60, knowsGoals);
        var before = rig.Score(runner.Model);
        var rng = new Rng(5);
        var anywhere = Vector3.Zero;
        for (var bin = 0; bin < 15_000; bin++)
        {
            anywhere = bin % 150 == 0 || trouble == "jumps" ? new(rng.Uniform(-0.4, 0.4), rng.Uniform(-0.2, 0.2), 0) : anywhere;
            var (push, cursor) = trouble switch
            {
                "rest" => (Vector3.Zero, Vector3.Zero),
                "missing" => (Vector3.UnitX, new Vector3(float.NaN)),
                "jumps" => (new Vector3(MathF.Cos(bin / 20f), MathF.Sin(bin / 20f), 0), anywhere),
                "wall" => (bin < 7500 ? Vector3.UnitX : -Vector3.UnitX, new Vector3(0.5f, 0, 0)),
                _ => (Vector3.UnitY, new Vector3(3, 0, 0)),
            };
            rig.Step(runner, push, cursor, knowsGoals ? anywhere : null);
        }

        Assert.InRange(rig.Score(runner.Model), before - 0.04, 1);
    }

    [Fact]
    public void A_baseline_that_holds_the_cursor_at_a_wall_is_mended()
    {
        var rig = new OpenRig(2);
        var runner = new Runner(rig.Calibrate("wiener history=20ms"), rig.Policy);
        var before = rig.Score(runner.Model);
        rig.ShiftBaselines(2);
        Assert.InRange(rig.Score(runner.Model), -100, 0);
        for (var bin = 0; bin < 3000; bin++)
        {
            rig.Step(runner, Vector3.Zero, new Vector3(0.5f, 0, 0), null);
        }

        Assert.InRange(rig.Score(runner.Model), before - 0.15, 1);
    }

    [Fact]
    public void What_was_adapted_is_saved_and_cannot_be_lost_in_an_integer_model()
    {
        var rig = new OpenRig(2);
        var runner = new Runner(rig.Calibrate("cascade preset=cursor hidden=32,16"), rig.Policy);
        rig.Drift(0.5f);
        rig.Use(runner, seconds: 30, knowsGoals: false);
        var saved = Checkpoint.Parse(Checkpoint.Serialise(runner.Model), "");
        Assert.True(saved.InputScaler.Aligner!.HasTurned);
        Assert.Equal(rig.Score(runner.Model), rig.Score(saved));
        Assert.Contains("cursor", Assert.Throws<InvalidInputException>(() => Quantizer.Quantize(saved, rig.Record(10))).Message);
    }

    [Fact]
    public void A_step_with_inference_allocates_nothing()
    {
        var rig = new OpenRig(2);
        var runner = new Runner(rig.Calibrate("kalman"), rig.Policy);
        Assert.Contains(0, Enumerable.Range(0, 3).Select(_ => Allocated()).ToList());
        Assert.True(runner.Model.InputScaler.Aligner!.HasTurned);

        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            rig.Use(runner, seconds: 8, knowsGoals: false);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    [Theory]
    [InlineData(null, "4 numbers")]
    [InlineData("0,0,1", "4 numbers")]
    [InlineData("0,5,1,5", "below its highs")]
    [InlineData("0,0,1,NaN", "below its highs")]
    public void A_workspace_that_is_no_screen_is_refused(string? corners, string cause)
    {
        var model = new OpenRig(2).Calibrate("kalman");
        var policy =
            new RunPolicy { Adaptation = Adaptation.Cursor, Workspace = corners is null ? null : Screen.Corners(corners) };
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => new Runner(model, policy)).Message);
    }

    [Fact]
    public void The_polar_factor_is_that_of_a_singular_value_decomposition() => Gen.Select(Gen.Int[1, 3], Gen.Long).Sample(
        (rows, seed) =>
        {
            var (matrix, polar) = (new Matrix(rows, 9), new Matrix(rows, 9));
            new Rng(seed).FillUniform(matrix, 3);
            PolarFactor.Of(matrix, polar);
            var svd = Matrix<double>.Build.Dense(rows, 9, (row, column) => matrix[row, column]).Svd();
            var expected = svd.U * svd.VT.SubMatrix(0, rows, 0, 9);
            Assert.All(expected.EnumerateIndexed(), entry => Assert.Equal(entry.Item3, polar[entry.Item1, entry.Item2], 1e-4));
        },
        seed: "0000000000001", iter: 100);

    [Fact]
    public void The_inference_finds_the_goal_that_a_noisy_push_leads_to()
    {
        var inference = new GoalInference(new Screen([0, 0, 1, 1], 2), tickSeconds: 0.02, sureness: 2);
        var (rng, goal, cursor) = (new Rng(1), new Vector3(0.3f, -0.2f, 0), new Vector3(-0.4f, 0.3f, 0));
        var first = Screen.IntentToward(goal - cursor);
        for (var tick = 0; inference.Labelled == 0; tick++)
        {
            var push = Screen.IntentToward(goal - cursor) + new Vector3((float)rng.Normal(), (float)rng.Normal(), 0) / 2;
            inference.Add(new Sighting(cursor, push));
            cursor += 0.02f * push;
        }

        Assert.InRange(Vector3.Distance(inference.BelievedGoal!.Value, goal), 0, 0.06);
        Assert.InRange(Vector3.Dot(inference.IntentAt(0), first), 0.97, 1.001);
    }

    /// <summary>
    /// Channels that encode a push linearly, and a cursor that follows the true push, as in a recording. The screen is wide, off
    /// centre and in large units.
    /// </summary>
    private sealed class OpenRig
    {
        private const int Channels = 32;
        private const float Bin = 0.02f, Units = 1920, Centre = -5000;
        private static readonly Vector3 HalfSides = new(0.5f, 0.3f, 0.3f);

        private readonly int dimensions;
        private readonly Matrix tuning;
        private readonly float[] baselines = new float[Channels], bin = new float[Channels], output;
        private readonly Rng rng = new(3);
        private Vector3 cursor, goal;
        private int age;

        public OpenRig(int dimensions)
        {
            this.dimensions = dimensions;
            tuning = new Matrix(dimensions, Channels);
            output = new float[dimensions];
            Drift(100);
        }

        public RunPolicy Policy => new()
        {
            Adaptation = Adaptation.Cursor,
            Workspace = [.. new[] { -1, 1 }.SelectMany(side => InUnits(side * HalfSides, new float[dimensions]).ToArray())],
        };

        public void Drift(float size)
        {
            var moved = new Matrix(dimensions, Channels);
            for (var entry = 0; entry < dimensions * Channels; entry++)
            {
                var (axis, c) = Math.DivRem(entry, Channels);
                moved[axis, c] = tuning[axis, c] + (size * (float)rng.Normal() * 1.6f / MathF.Sqrt(Channels));
            }

            PolarFactor.Of(moved, tuning);
        }

        public void ShiftBaselines(float size)
        {
            for (var c = 0; c < Channels; c++)
            {
                baselines[c] += size * (float)rng.Normal();
            }
        }

        public Model Calibrate(string decoder)
        {
            var words = decoder.Split(' ');
            var settings = words[1..].Select(word => word.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
            var model = Model.Create(words[0], Channels, dimensions, Bin, settings);
            Trainer.Train(model, [Record(seconds: 150, rng)], new TrainingOptions { Epochs = 3 });
            return model;
        }

        public double Score(Model model)
        {
            (cursor, goal, age) = (default, default, 0);
            return Evaluator.Evaluate(model, Record(seconds: 60, new Rng(9))).Score.R2;
        }

        public Recording Record(double seconds, Rng? source = null)
        {
            List<float> inputs = [], targets = [];
            for (var step = 0; step < seconds / Bin; step++)
            {
                var push = Advance(source ?? rng);
                inputs.AddRange(Fire(push, source ?? rng));
                targets.AddRange(Enumerable.Range(0, dimensions).Select(axis => 700 * push[axis]));
            }

            return new Recording([.. inputs], Channels, [.. targets], dimensions, Bin);
        }

        public void Use(Runner runner, double seconds, bool knowsGoals)
        {
            for (var step = 0; step < seconds / Bin; step++)
            {
                Step(runner, Advance(rng), cursor, knowsGoals ? goal : null);
            }
        }

        public void Step(Runner runner, Vector3 push, Vector3 place, Vector3? aim)
        {
            runner.Push(Fire(push, rng), output);
            Span<float> room = stackalloc float[2 * dimensions];
            runner.Point(InUnits(place, room[..dimensions]), aim is { } known ? InUnits(known, room[dimensions..]) : []);
        }

        private static Span<float> InUnits(Vector3 place, Span<float> position)
        {
            for (var axis = 0; axis < position.Length; axis++)
            {
                position[axis] = Centre + (Units * place[axis]);
            }

            return position;
        }

        private Vector3 Advance(Rng source)
        {
            var push = Screen.IntentToward(goal - cursor);
            cursor += 0.6f * Bin * push;
            for (var axis = 0; age % 60 == 0 && axis < dimensions; axis++)
            {
                goal[axis] = HalfSides[axis] * source.Uniform(-0.9, 0.9);
            }

            age++;
            return Screen.IntentToward(goal - cursor);
        }

        private float[] Fire(Vector3 push, Rng source)
        {
            for (var c = 0; c < Channels; c++)
            {
                bin[c] = 6 + baselines[c] + (float)source.Normal();
                for (var axis = 0; axis < dimensions; axis++)
                {
                    bin[c] += 3 * tuning[axis, c] * push[axis];
                }
            }

            return bin;
        }
    }
}
