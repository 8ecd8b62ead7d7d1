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

    [Fact]
    public void Every_preset_names_settings_that_its_decoder_has()
    {
        foreach (var (task, kind) in ReachTasks.Presets.SelectMany(preset => Catalogue.All.Select(kind => (preset.Task, kind))))
        {
            var plan = SimulationPlan.For(task, kind);
            var settings = new Session(plan, 0, tuned: true).Model.Reconfigured(plan.SettingsInUse).Settings;
            Assert.All(DecoderPreset.Pairs(plan.Preset.Settings).Keys, key => Assert.Contains(key, settings.Keys));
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
