using Betz.Decoders;
using Betz.Models;
using Betz.Simulation;
using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;
using Betz.State;

namespace Betz.Tests.Simulation;

public class SimulatorTests
{
    [Fact]
    public void A_users_own_learner_recovers_where_its_frozen_copy_does_not()
    {
        var times = new Simulator { Runs = 1, Disruption = "remap:1" }.RunOwn(neurons => new DeltaRule(neurons));
        Assert.InRange(times.Before, times.Ideal, 0.4);
        Assert.InRange(times.After, times.Ideal, 0.5);
        Assert.InRange(times.Frozen, 1, 3);
        Assert.InRange(times.Untuned, 2, 3);
    }

    [Fact]
    public void Echoing_the_teacher_earns_nothing_on_probes()
    {
        var times = new Simulator { Runs = 1 }.RunOwn(_ => new Echo());
        Assert.InRange(times.Before, 2, 3);
        Assert.Contains("untuned control", Assert.Single(times.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Probes_leave_no_trace_on_the_run()
    {
        var plan = SimulationPlan.For(new CursorTask(), Catalogue.Find("hebbian"), DecoderPreset.Pairs("hidden=16,8"));
        plan = plan with
        {
            Preset = plan.Preset with { LoopReaches = 5 },
            Disruption = Disruption.Parse("remap:1:2s"),
            ReachesBefore = 3,
            ReachesAfter = 3,
        };
        Assert.Equal(Course(1), Course(3));

        (double, float)[] Course(int probes) =>
            [.. RunResult.Of(plan with { Probes = probes }, 0, probes > 1).Course
                .Select(reach => (reach.Seconds, reach.Target.X))];
    }

    [Theory]
    [InlineData("hebbian")]
    [InlineData("cascade")]
    [InlineData("clsnn")]
    [InlineData("dsnn-agrel")]
    [InlineData("refit-kalman")]
    public void With_learning_off_a_decoder_keeps_nothing_of_earlier_reaches(string decoder)
    {
        var plan = SimulationPlan.For(new CursorTask { Neurons = 24, Limit = TimeSpan.FromSeconds(1) }, Catalogue.Find(decoder));
        plan = plan with { Preset = plan.Preset with { OfflineReaches = 10, LoopReaches = 5 } };
        var session = new Session(plan, 0, tuned: true);
        session.Calibrate();
        session.Use(2);
        var (healthy, copy) = (session.Population.Snapshot(), session.Model.Clone());
        var first = Path(healthy);
        session.Disrupt();
        Assert.NotEqual(first, Path(session.Population));
        Assert.Equal(first, Path(healthy));

        IReadOnlyList<System.Numerics.Vector2> Path(Population neurons) =>
            Reach.Make(new ClosedLoop(neurons, copy, 1), angle: 1, keepPath: true).Path;
    }

    [Theory]
    [InlineData("mlp")]
    [InlineData("gru")]
    [InlineData("lstm")]
    [InlineData("bptt-snn")]
    public void The_networks_presets_steer_after_a_brief_calibration(string decoder)
    {
        var session = new Session(SimulationPlan.For(new CursorTask(), Catalogue.Find(decoder)), 0, tuned: true);
        session.Calibrate();
        Assert.InRange(session.Probe(session.Model).Average(reach => reach.Seconds), 0.25, 0.33);
    }

    [Fact]
    public void One_straight_reach_held_out_is_not_taken_for_divergence()
    {
        var plan = SimulationPlan.For(new CursorTask(), Catalogue.Find("kalman"));
        var session = new Session(plan with { Preset = new(CalibrationKind.Offline) { OfflineReaches = 13 } }, 0, tuned: true);
        session.Calibrate();
        Assert.InRange(session.Probe(session.Model).Average(reach => reach.Seconds), 0.25, 0.6);
    }

    [Fact]
    public void The_description_of_a_calibration_counts_its_fits_to_labels()
    {
        var preset = DecoderPresets.For(new OpsTask(), "dsnn-agrel");
        Assert.Contains("in 4 rounds", preset.DescribeCalibration(), StringComparison.Ordinal);
        Assert.Contains("in 2 rounds", (preset with { LoopReaches = 10 }).DescribeCalibration(), StringComparison.Ordinal);
    }

    [Fact]
    public void Every_preset_names_settings_that_its_decoder_has()
    {
        foreach (var (task, kind) in ReachTasks.Presets.SelectMany(preset => Catalogue.All.Select(kind => (preset.Task, kind))))
        {
            var plan = SimulationPlan.For(task, kind);
            var settings = new Session(plan, 0, tuned: true).Model.Settings;
            var keys = DecoderPreset.Pairs(plan.Preset.Settings).Keys.Except(["preset"]);
            Assert.All(keys, key => Assert.Contains(key, settings.Keys));
        }
    }

    private sealed class DeltaRule : ITargetLearner
    {
        private readonly float[] weights, rates, last;

        public DeltaRule(int neurons)
        {
            weights = State.Array<float>("weights", 2 * neurons, StateRole.Weights);
            rates = State.Array<float>("rates", neurons, StateRole.Activity);
            last = State.Array<float>("last", 2, StateRole.Activity);
        }

        public DecoderState State { get; } = new();

        public void Predict(ReadOnlySpan<float> input, Span<float> output)
        {
            Array.Clear(last);
            for (var n = 0; n < rates.Length; n++)
            {
                rates[n] += 0.5f * (input[n] - 0.37f - rates[n]);
                (last[0], last[1]) = (last[0] + (weights[2 * n] * rates[n]), last[1] + (weights[(2 * n) + 1] * rates[n]));
            }

            last.CopyTo(output);
        }

        public void Learn(ReadOnlySpan<float> target)
        {
            for (var i = 0; i < weights.Length; i++)
            {
                weights[i] += 0.003f * (target[i % 2] - last[i % 2]) * rates[i / 2];
            }
        }
    }

    private sealed class Echo : ITargetLearner
    {
        private readonly float[] last;

        public Echo() => last = State.Array<float>("last", 2, StateRole.Weights);

        public DecoderState State { get; } = new();

        public void Predict(ReadOnlySpan<float> input, Span<float> output) => last.CopyTo(output);

        public void Learn(ReadOnlySpan<float> target) => target.CopyTo(last);
    }
}
