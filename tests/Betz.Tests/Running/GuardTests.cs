using Betz.Evaluation;
using Betz.Health;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Running;
using Betz.Training;

namespace Betz.Tests.Running;

public class GuardTests
{
    private const int Channels = 64, Minute = 1200, Start = 6 * Minute, Probe = 15 * Minute;

    private static readonly Recording Day = Simulated.Recording(Probe + Minute, channels: Channels);
    private static readonly Dictionary<string, Model> Models = [];

    private delegate void Fault(int bin, float[] counts, float[] label, Rng rng);

    [Theory]
    [InlineData("cascade", Adaptation.Inputs, "burst", "signal_burst")]
    [InlineData("cascade", Adaptation.Targets, "burst", "signal_burst")]
    [InlineData("cascade", Adaptation.Targets, "stuck", "signal_stuck")]
    [InlineData("cascade", Adaptation.Targets, "all but one", "signal_silent")]
    [InlineData("cascade", Adaptation.Targets, "negated", "suspect_labels")]
    [InlineData("cascade", Adaptation.Targets, "swapped", "suspect_labels")]
    [InlineData("cascade", Adaptation.Targets, "unrelated", "suspect_labels")]
    [InlineData("cascade", Adaptation.Targets, "ten times", "suspect_labels")]
    [InlineData("cascade", Adaptation.Targets, "a fifth", "suspect_labels")]
    [InlineData("cascade", Adaptation.Targets, "labels at rest", "suspect_labels")]
    [InlineData("hebbian hidden=32,16", Adaptation.Targets, "negated", "suspect_labels")]
    [InlineData("rsnn hidden=32", Adaptation.Targets, "unrelated", "suspect_labels")]
    [InlineData("kalman", Adaptation.Inputs, "burst", "signal_burst")]
    [InlineData("banditron", Adaptation.Reward, "burst", "signal_burst")]
    public void A_fault_is_announced_and_costs_only_an_unguarded_model(string decoder, Adaptation way, string fault, string alarm)
    {
        var runner = Warm(decoder, way);
        var before = Score(runner);
        Use(runner, Start, Minute, FaultNamed(fault));
        Assert.Contains(runner.Record.Current, one => one.Name == alarm && one.IsAlarm);
        Assert.InRange(before - Score(runner), -1, 0.05);

        Use(runner, Start + Minute, Minute);
        Assert.Empty(runner.Alarms);
        Assert.True(runner.Stepper.TakesLessons);

        var unguarded = Warm(decoder, way, Guard.Off);
        Use(unguarded, Start, Minute, FaultNamed(fault));
        Assert.InRange(before - Score(unguarded), 0.05, double.PositiveInfinity);
    }

    [Fact]
    public void An_echoing_learner_cannot_hide_that_labels_are_unrelated() => Assert.All(Enumerable.Range(0, 6), seed =>
    {
        var (day, model) = (Simulated.Recording(7 * Minute, seed, Channels), Simulated.Model("rsnn", seed, Channels));
        Trainer.Train(model, [Simulated.Recording(4 * Minute, seed, Channels)], new TrainingOptions { Epochs = 2 });
        var (runner, output) = (new Runner(model, new RunPolicy { Adaptation = Adaptation.Targets }), new float[2]);
        for (var bin = 4 * Minute; bin < day.Bins; bin++)
        {
            runner.Push(day.Input(bin), output);
            runner.Teach(day.Target(bin % Start));
        }

        Assert.Equal(GuardNews.SuspectLabels, Assert.Single(runner.Record.Current).News);
    });

    [Theory]
    [InlineData(Adaptation.Inputs)]
    [InlineData(Adaptation.Targets)]
    public void A_long_rest_is_a_pause_and_no_alarm(Adaptation way)
    {
        var runner = Warm("cascade", way);
        var before = Score(runner);
        Use(runner, Start, 8 * Minute, (_, counts, label, rng) =>
        {
            Rest(counts, rng);
            Array.Clear(label);
        });
        Assert.Equal(GuardNews.Rest, Assert.Single(runner.Record.Current).News);
        Assert.InRange(before - Score(runner), -1, 0.02);

        Use(runner, Start, Minute / 4);
        Assert.Equal([GuardNews.Rest, GuardNews.RestOver], runner.Record.Events.Select(one => one.News));
    }

    [Theory]
    [InlineData("cascade", Adaptation.Targets)]
    [InlineData("kalman", Adaptation.Inputs)]
    public void A_sound_day_is_decoded_as_without_the_guard(string decoder, Adaptation way)
    {
        var (guarded, bare) = (Warm(decoder, way), Warm(decoder, way, Guard.Off));
        Assert.Equal(Use(bare, Start, 5 * Minute), Use(guarded, Start, 5 * Minute));
        Assert.Empty(guarded.Record.Events);
    }

    [Theory]
    [InlineData(Adaptation.None, 0f)]
    [InlineData(Adaptation.Inputs, 0f)]
    [InlineData(Adaptation.Inputs, float.NaN)]
    public void Hold_stops_the_cursor_within_a_second_of_silence_and_lets_it_go_again(Adaptation way, float silence)
    {
        var runner = Warm("kalman", way, Guard.Hold);
        var outputs = Use(runner, Start, Minute, (_, counts, _, _) => Array.Fill(counts, silence));
        Assert.All(outputs[(2 * 20)..], output => Assert.Equal(0, output));
        Assert.All(Use(runner, Start + Minute, 60)[^20..], output => Assert.NotEqual(0, output));
    }

    [Fact]
    public void Learning_goes_on_without_dead_channels_and_takes_them_in_again()
    {
        var runner = Warm("cascade", Adaptation.Targets);
        Use(runner, Start, Minute, DeadBank);
        Assert.Equal((GuardNews.DeadChannels, 20), runner.Record.Current.Select(one => (one.News, one.Count)).Single());

        var learned = runner.Tally.Learned;
        Use(runner, Start + Minute, Minute, DeadBank);
        Assert.Equal(learned + Minute, runner.Tally.Learned);

        Use(runner, Start + (2 * Minute), 100);
        Assert.Equal(GuardNews.ChannelsBack, runner.Record.Events[^1].News);

        static void DeadBank(int bin, float[] counts, float[] label, Rng rng) => Array.Clear(counts, 0, 20);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_change_of_the_neurons_is_learned_by_the_candidate(double delaySeconds)
    {
        var runner = Warm("hebbian hidden=32,16", Adaptation.Targets, delaySeconds: delaySeconds);
        var before = Score(runner);
        int[] order = [.. Enumerable.Range(0, Channels)];
        new Rng(4).Shuffle<int>(order);
        Use(runner, Start, 4 * Minute, (bin, counts, _, _) => order.Select(c => Day.Input(bin)[c]).ToArray().CopyTo(counts, 0));
        Assert.Equal([GuardNews.SuspectLabels, GuardNews.CandidateProved], runner.Record.Events.Select(one => one.News));
        Assert.InRange(Score(runner, Day.Changed((bin, c, _) => Day.Input(bin)[order[c]])), before - 0.1, 1);
    }

    [Fact]
    public void Labels_that_alone_have_changed_wait_for_the_operator_or_five_minutes()
    {
        var negated = Day.Changed(target: (_, _, value) => -value);
        var (asked, left) = (Warm("cascade", Adaptation.Targets), Warm("cascade", Adaptation.Targets));
        Assert.False(asked.Accept());
        Use(asked, Start, 3 * Minute, FaultNamed("negated"));
        Assert.InRange(Score(asked, negated), -10, 0);
        Assert.True(asked.Accept());
        Assert.InRange(Score(asked, negated), 0.6, 1);
        Assert.Empty(asked.Alarms);

        Use(left, Start, 6 * Minute, FaultNamed("negated"));
        Assert.InRange(Score(left, negated), 0.6, 1);
    }

    [Fact]
    public void Labels_that_nothing_can_learn_are_never_taken_on()
    {
        var runner = Warm("cascade", Adaptation.Targets);
        Use(runner, Start, 8 * Minute, FaultNamed("unrelated"));
        Assert.DoesNotContain(runner.Record.Events, one => one.News == GuardNews.CandidateProved);
    }

    [Theory]
    [InlineData("burst", 40)]
    [InlineData("ten times", Minute)]
    [InlineData("a tenth", Minute)]
    public void A_fault_from_the_first_bin_is_judged_by_the_training(string fault, int bins)
    {
        var runner = Warm("cascade", Adaptation.Targets, minutes: 0);
        var before = Score(runner);
        Use(runner, Start, bins, FaultNamed(fault));
        Assert.True(runner.Record.HasAlarm);
        Assert.InRange(before - Score(runner), -1, 0.05);
        Use(runner, Start + bins, bins + 100);
        Assert.Empty(runner.Alarms);
    }

    [Theory]
    [InlineData("burst")]
    [InlineData("three times")]
    [InlineData("swapped")]
    public void A_rollback_in_the_midst_of_a_fault_does_not_disarm_the_guard(string fault)
    {
        var runner = Warm("cascade", Adaptation.Targets);
        var (kept, before) = (runner.Model.Clone(), Score(runner));
        Use(runner, Start, Minute, FaultNamed(fault));
        runner.Restore(kept);
        Use(runner, Start + Minute, 2 * Minute, FaultNamed(fault));
        Assert.True(runner.Record.HasAlarm);
        Assert.InRange(before - Score(runner), -1, 0.05);
    }

    [Fact]
    public void A_freeze_drops_the_candidate_so_that_it_cannot_be_accepted_later()
    {
        var runner = Warm("cascade", Adaptation.Targets);
        Use(runner, Start, Minute, FaultNamed("negated"));
        runner.Frozen = true;
        Assert.Empty(runner.Alarms);
        Assert.False(runner.Accept());
    }

    [Fact]
    public void A_step_on_probation_allocates_nothing()
    {
        var runner = Warm("cascade", Adaptation.Targets);
        Use(runner, Start, Minute, FaultNamed("negated"));
        var (negated, output) = (Day.Changed(target: (_, _, value) => -value), new float[2]);
        var allocated = GC.GetAllocatedBytesForCurrentThread();
        for (var bin = Start + Minute; bin < Start + (2 * Minute); bin++)
        {
            runner.Push(negated.Input(bin), output);
            runner.Teach(negated.Target(bin));
        }

        Assert.Equal(allocated, GC.GetAllocatedBytesForCurrentThread());
        Assert.False(runner.Stepper.TakesLessons);
    }

    private static Fault FaultNamed(string name) => name switch
    {
        "burst" => (_, counts, _, rng) => Change(counts, count => count + rng.Poisson(20)),
        "stuck" => (_, counts, _, _) => Day.Input(Start).CopyTo(counts),
        "all but one" => (_, counts, _, _) => Array.Clear(counts, 1, Channels - 1),
        "negated" => (_, _, label, _) => Change(label, value => -value),
        "swapped" => (_, _, label, _) => Array.Reverse(label),
        "unrelated" => (bin, _, label, _) => Day.Target(bin - Start).CopyTo(label),
        "ten times" => (_, _, label, _) => Change(label, value => 10 * value),
        "three times" => (_, _, label, _) => Change(label, value => 3 * value),
        "a tenth" => (_, _, label, _) => Change(label, value => value / 10),
        "a fifth" => (_, _, label, _) => Change(label, value => value / 5),
        _ => (_, counts, _, rng) => Rest(counts, rng),
    };

    private static void Change(float[] values, Func<float, float> change) => values.Select(change).ToArray().CopyTo(values, 0);

    private static void Rest(float[] counts, Rng rng) => Change(counts, _ => rng.Poisson(0.8));

    private static Runner Warm(
        string decoder, Adaptation way, Guard guard = Guard.Learning, double delaySeconds = 0, int minutes = 2)
    {
        if (!Models.TryGetValue(decoder, out var model))
        {
            Models[decoder] = model = Simulated.Model(decoder, channels: Channels);
            Trainer.Train(model, [Simulated.Recording(4 * Minute, channels: Channels)], new TrainingOptions { Epochs = 3 });
        }

        var policy = new RunPolicy { Adaptation = way, Guard = guard, LabelDelay = TimeSpan.FromSeconds(delaySeconds) };
        var runner = new Runner(model.Clone(), policy);
        Use(runner, Start - (minutes * Minute), minutes * Minute);
        return runner;
    }

    private static float[] Use(Runner runner, int start, int bins, Fault? fault = null)
    {
        var (outputs, rng) = (new float[2 * bins], new Rng(start));
        for (var bin = start; bin < start + bins; bin++)
        {
            var (counts, label) = (Day.Input(bin).ToArray(), Day.Target(bin).ToArray());
            fault?.Invoke(bin, counts, label, rng);
            runner.Push(counts, outputs.AsSpan(2 * (bin - start), 2));
            runner.Teach(label);
        }

        return outputs;
    }

    private static double Score(Runner runner, Recording? day = null) =>
        Evaluator.Evaluate(runner.Model, day ?? Day, new() { Part = new BinRange(Probe, Day.Bins) }).Score.R2;
}
