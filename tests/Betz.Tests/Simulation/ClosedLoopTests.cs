using System.Numerics;
using Betz.Models;
using Betz.Numerics;
using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;
using CsCheck;

namespace Betz.Tests.Simulation;

public class ClosedLoopTests
{
    private static readonly CursorTask Cursor = new();

    // 121 units at 5 a step; and the figure for NeuroBench's constants.
    [Theory]
    [InlineData("cursor", 0.24, 0.25)]
    [InlineData("ops", 0.81, 0.81)]
    public void The_ideal_controller_takes_the_known_time(string task, double least, double most)
    {
        var reach = Reach.Make(new ClosedLoop(new Population(ReachTasks.Configure(task), 1), null, 2), angle: 1);
        Assert.True(reach.Acquired);
        Assert.InRange(reach.Seconds, least - 1e-9, most + 1e-9);
    }

    [Fact]
    public void A_time_out_counts_as_the_limit()
    {
        var reach = Reach.Make(new ClosedLoop(new Population(Cursor, 1), Model.Create("kalman", 96, 2, 0.01), 2), angle: 1);
        Assert.Equal((3, false), (reach.Seconds, reach.Acquired));
    }

    // Equation S1 by hand: along the preferred direction 5 + 95 / 1.5 Hz, across it 5 + 95 / 3, and against it 5.
    [Theory]
    [InlineData(true, 1, 68.3)]
    [InlineData(true, -1, 5)]
    [InlineData(false, 1, 36.7)]
    public void A_cursor_neuron_fires_at_the_papers_rate(bool tuned, float sign, double hertz)
    {
        var population = new Population(Cursor with { Neurons = 1 }, 3, tuned);
        var (spike, rng, count) = (new float[1], new Rng(4), 0.0);
        for (var step = 0; step < 50_000; step++)
        {
            population.Fire(Cursor.Command(sign * population.Neurons[0].Direction, default), spike, rng);
            count += spike[0];
        }

        Assert.Equal(hertz, count / 500, 0.7);
    }

    [Fact]
    public void A_disruption_changes_just_its_share_of_the_neurons() =>
        Gen.Select(Gen.Int[1, 3].Select(kind => (DisruptionKind)kind), Gen.Int[0, 46], Gen.Long).Sample(
            (kind, hit, seed) =>
            {
                var population = new Population(new OpsTask(), seed);
                var healthy = population.Neurons.ToArray();
                population.Disrupt(Disruption.Parse($"{kind}:{hit}/46"), new Rng(~seed));
                Assert.Equal(hit, healthy.Zip(population.Neurons.ToArray()).Count(pair => pair.First != pair.Second));
            },
            seed: "0N0XIzNsQ0O2",
            threads: 1);

    [Fact]
    public void Gradual_drift_follows_its_time_constant_and_stops_in_a_snapshot()
    {
        var (population, spikes, rng) = (new Population(Cursor, 1), new float[96], new Rng(2));
        population.Disrupt(Disruption.Parse("drift:100%:1s"), rng);
        var snapshot = population.Snapshot();
        for (var step = 0; step < 100; step++)
        {
            population.Fire(Vector2.Zero, spikes, rng);
            snapshot.Fire(Vector2.Zero, spikes, rng);
        }

        Assert.Equal(40 + (60 / Math.E), population.Neurons[0].Rates.Peak, 0.01);
        Assert.Equal(100, snapshot.Neurons[0].Rates.Peak);
    }

    [Fact]
    public void Rewards_go_missing_or_wrong_at_their_shares()
    {
        var teacher = new Teacher(new RewardFaults(Missing: 0.3, Wrong: 0.1), 1);
        var rewards = Enumerable.Repeat(1f, 20_000).ToArray();
        for (var i = 0; i < rewards.Length; i += 2)
        {
            teacher.Spoil(rewards.AsSpan(i, 2));
        }

        Assert.Equal(0.3, rewards.Count(float.IsNaN) / 20_000.0, 0.02);
        Assert.Equal(0.07, rewards.Count(reward => reward == 0) / 20_000.0, 0.01);
    }

    [Fact]
    public void A_step_allocates_nothing()
    {
        var model = Model.Create("hebbian", 96, 2, 0.01, DecoderPreset.Pairs("hidden=16,8"));
        var loop = new ClosedLoop(new Population(Cursor, 1), model, 2, new Teacher(default, 3));
        Reach.Make(loop, angle: 0);
        var before = GC.GetAllocatedBytesForCurrentThread();
        loop.StartReach(1);
        loop.Step();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
