using System.Text.Json;
using System.Text.Json.Serialization;
using Betz.Formats;
using Betz.Studies.Comparisons;
using Betz.Studies.Trials;
using Betz.Training;

namespace Betz.Studies.Tests;

public sealed class ComparisonTests
{
    private static readonly JsonSerializerOptions WithNaN =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };
    private static readonly NamedRecording Wide = new("wide", "wide.csv", Simulated.Recording(500));
    private static readonly NamedRecording Narrow = new("narrow", "narrow.csv", Simulated.Recording(400, seed: 2, channels: 10));
    private static readonly Dictionary<string, string> Small = new() { ["hebbian.hidden"] = "8,4" };

    [Fact]
    public void The_number_of_jobs_changes_no_result()
    {
        Assert.Equal(Results(jobs: 1), Results(jobs: 4));

        static string Results(int jobs) => JsonSerializer.Serialize(
            Plan(Narrow, Wide).Run(new(jobs)).Standings.Select(standing =>
                new { standing.Example!.Spec.Seed, Trials = standing.Trials.Select(trial => trial with { TrainSeconds = 0 }) }));
    }

    [Fact]
    public void A_sample_is_a_seed_s_mean_over_the_recordings()
    {
        var comparison = Plan(Narrow, Wide).Run(new(jobs: 2));
        var (hebbian, kalman) = (comparison.Standings[0], comparison.Standings[1]);
        Assert.Equal([(Alone(Narrow, 0) + Alone(Wide, 0)) / 2, (Alone(Narrow, 1) + Alone(Wide, 1)) / 2], hebbian.R2.Values);
        Assert.Equal([Alone(Wide, 0), Alone(Wide, 1)], hebbian.On(Wide).R2.Values);
        Assert.Equal((false, true), (hebbian.R2.IsConstant, kalman.R2.IsConstant));
        Assert.Equal(Wide.Recording.Channels, kalman.Example!.Channels);

        static double Alone(NamedRecording named, int seed) => Trainer.Train(
            Simulated.Model("hebbian hidden=8,4", seed, named.Recording.Channels), [named.Recording], new() { Epochs = 2 })
                .Test.R2;
    }

    [Fact]
    public void A_recording_that_fails_everywhere_is_named_and_left_out()
    {
        var brief = new NamedRecording("brief", "brief.csv", Simulated.Recording(13, channels: 40));
        var comparison = Plan(brief, Wide).Run(new(jobs: 2));
        Assert.Equal(4, comparison.Problems.Count(problem => problem.Contains("on brief", StringComparison.Ordinal)));
        Assert.Equal(Plan(Wide).Run(new(jobs: 1)).Best!.R2.Values, comparison.Best!.R2.Values);
        Assert.NotNull(comparison.Best.Cost);
        Assert.Throws<InvalidInputException>(() => Plan(brief).Run(new(jobs: 1)));
    }

    [Fact]
    public void Failing_on_the_hard_recording_does_not_raise_the_mean()
    {
        TrialResult[] trials =
            [Result("easy", 0, 0.75), Result("hard", 0, 0.25), Result("easy", 1, 0.75), Result("hard", 1, null)];
        var standing = new Standing(Contender.Parse("hebbian", Small)[0], trials, new HashSet<string> { "easy", "hard" });
        Assert.Equal([0.5], standing.R2.Values);

        static TrialResult Result(string file, int seed, double? r2) => new(new Trial(file, new(), "hebbian", Small, seed))
        {
            Test = r2 is { } score ? new(score, score) : TrialScore.None,
            Failure = r2 is null ? "diverged" : null,
        };
    }

    [Fact]
    public void A_trial_survives_JSON_and_a_crash_beside_it()
    {
        var data = new DataSelection { Bin = TimeSpan.FromMilliseconds(50) };
        var trial = new Trial(
            "wide.csv", data, "hebbian", new Dictionary<string, string> { ["hidden"] = "8,4" }, 7)
        { Epochs = 1 };
        TrialResult[] results =
        [
            trial.Attempt(() => throw new IOException("lost")), trial.Attempt(() => Wide.Recording),
            RoundTrip(trial).Attempt(() => Wide.Recording),
        ];
        Assert.Equal("IOException: lost", RoundTrip(results[0]).Failure);
        Assert.True(double.IsFinite(results[1].Test.R2));
        Assert.Equal((results[1].Test, data), (RoundTrip(results[2]).Test, results[2].Trial.Data));

        static T RoundTrip<T>(T value) => JsonSerializer.Deserialize<T>(JsonSerializer.Serialize(value, WithNaN), WithNaN)!;
    }

    [Fact]
    public void A_label_s_setting_outranks_its_decoder_s()
    {
        var settings =
            new Dictionary<string, string> { ["v1.5.hidden"] = "4,2", ["hebbian.hidden"] = "8,4", ["hebbian.window"] = "7" };
        var both = Contender.Parse("hebbian, V1.5=hebbian", settings);
        Assert.Equal(
            ["hebbian 8,4 7", "V1.5 4,2 7"], both.Select(c => $"{c.Name} {c.AllSettings["hidden"]} {c.AllSettings["window"]}"));
    }

    private static ComparisonPlan Plan(params NamedRecording[] recordings) =>
        new(recordings, Contender.Parse("hebbian,kalman", Small), [0, 1]) { Epochs = 2, WarmUp = TimeSpan.Zero };
}
