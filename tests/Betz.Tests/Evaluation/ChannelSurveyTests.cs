using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Simulation;
using Betz.Training;

namespace Betz.Tests.Evaluation;

public class ChannelSurveyTests
{
    private static readonly SimulatedPopulation Population = new(Simulated.Channels, Simulated.BinSeconds, seed: 1);
    private static readonly Recording First = Population.Record(4000), Later = Population.Record(4000);
    private static readonly Model Wiener = Trained("wiener", First);

    [Theory]
    [InlineData("wiener")]
    [InlineData("cascade preset=small")]
    public void Silenced_and_multiplied_channels_are_named_and_no_others(string decoder)
    {
        var broken = Later.Changed((_, c, value) => c < 3 ? 0 : c < 6 ? 5 * value : c == 6 ? value / 5 : value);
        var reports = ChannelSurvey.Of(Trained(decoder, First), broken);
        Assert.Equal([0, 1, 2], Having(reports, ChannelStatus.Silent));
        Assert.Equal([3, 4, 5], Having(reports, ChannelStatus.RateUp));
        Assert.Equal([6], Having(reports, ChannelStatus.RateDown));
        Assert.Empty(Having(reports, ChannelStatus.TuningChanged));
        Assert.InRange(reports[3].RateRatio, 4.5, 5.5);
        Assert.All(reports.Take(3), silent => Assert.True(silent.Reliance > 0));
    }

    [Fact]
    public void A_channel_that_is_missing_or_stuck_is_silent_and_spoils_no_other()
    {
        var reports = ChannelSurvey.Of(Wiener, Later.Changed((_, c, value) => c == 2 ? float.NaN : c == 9 ? 1 : value));
        Assert.Equal([2, 9], Having(reports, ChannelStatus.Silent));
        Assert.Equal(Simulated.Channels - 2, reports.Count(report => report is { State: ChannelStatus.Ok, TuningChange: < 0.9 }));
    }

    [Fact]
    public void A_channel_mirrored_about_its_mean_has_reversed_tuning_which_only_targets_show()
    {
        var (first, later) = (Centred(First), Centred(Later).Changed((_, c, value) => c == 4 ? -value : value));
        var model = Trained("wiener", first);
        var reports = ChannelSurvey.Of(model, later);
        Assert.Equal([4], Having(reports, ChannelStatus.TuningChanged));
        Assert.Equal(Simulated.Channels - 1, Having(reports, ChannelStatus.Ok).Length);
        Assert.InRange(reports[4].TuningChange, 1.7, 2);

        float[] inputs = [.. Enumerable.Range(0, later.Bins).SelectMany(bin => later.Input(bin).ToArray())];
        var unlabelled = ChannelSurvey.Of(model, new Recording(inputs, later.Channels, [], 0, later.BinSeconds));
        Assert.All(unlabelled, report => Assert.Equal((ChannelStatus.Ok, double.NaN), (report.State, report.TuningChange)));
    }

    [Fact]
    public void Reliance_is_in_proportion_to_the_weights_that_made_the_targets()
    {
        var centred = Centred(First);
        var spreads = Enumerable.Range(0, 2).Select(c => (float)Math.Sqrt(Column(centred, c).Average(x => x * x))).ToArray();
        var made = centred.Changed(target: (bin, axis, _) =>
            (1 + axis) * ((3 * centred.Input(bin)[0] / spreads[0]) - (centred.Input(bin)[1] / spreads[1])));
        var reports = ChannelSurvey.Of(Trained("wiener", made), made);
        Assert.Equal(0.75, reports[0].Reliance, tolerance: 0.04);
        Assert.Equal(0.25, reports[1].Reliance, tolerance: 0.04);
    }

    [Fact]
    public void What_cannot_be_judged_is_refused_with_its_cause()
    {
        Assert.Contains("not been trained", Refusal(Simulated.Model("wiener"), Later), StringComparison.Ordinal);
        Assert.Contains("too few", Refusal(Wiener, Simulated.Recording(5)), StringComparison.Ordinal);
        Assert.Contains("24 channels", Refusal(Wiener, Simulated.Recording(50, channels: 8)), StringComparison.Ordinal);

        static string Refusal(Model model, Recording recording) =>
            Assert.Throws<InvalidInputException>(() => ChannelSurvey.Of(model, recording)).Message;
    }

    [Theory]
    [InlineData(Adaptation.None)]
    [InlineData(Adaptation.Inputs)]
    [InlineData(Adaptation.Targets)]
    public void What_a_dropped_channel_holds_has_no_effect_on_a_score(Adaptation adaptation)
    {
        var model = Trained("cascade preset=small", First);
        var whole = new EvaluationOptions { Part = Later.Split.Test, Adaptation = adaptation };
        var dropping = whole with { Dropped = [.. Enumerable.Range(0, 16)] };
        var score = Evaluator.Evaluate(model, Later, dropping).Score;
        var noisy = Later.Changed((bin, c, value) => c < 16 ? bin % 7 * 30 : value);
        Assert.Equal(score.R2, Evaluator.Evaluate(model, noisy, dropping).Score.R2);
        Assert.Equal(Later.Split.Test.Length, score.Bins);
        Assert.InRange(score.R2, 0.05, Evaluator.Evaluate(model, Later, whole).Score.R2 - 0.01);
    }

    [Fact]
    public void Following_the_inputs_is_advised_only_where_it_is_the_remedy()
    {
        var moved = Later.Changed((_, c, value) => c % 2 == 0 ? (2 * value) + 2 : value);
        var following = Evaluator.Evaluate(Wiener, moved, new() { Adaptation = Adaptation.Inputs });
        Assert.Contains($"R² {following.Score.R2:F2} here", Evaluator.Evaluate(Wiener, moved).Advice, StringComparison.Ordinal);
        Assert.Null(following.Advice);
        Assert.Null(Evaluator.Evaluate(Wiener, Later).Advice);
        Assert.Null(Evaluator.Evaluate(Wiener, Later.Changed(target: (_, _, value) => -value)).Advice);
    }

    private static Model Trained(string decoder, Recording recording)
    {
        var model = Simulated.Model(decoder);
        Trainer.Train(model, [recording], new TrainingOptions { Epochs = 1 });
        return model;
    }

    private static IEnumerable<float> Column(Recording recording, int channel) =>
        Enumerable.Range(0, recording.Bins).Select(bin => recording.Input(bin)[channel]);

    private static Recording Centred(Recording recording)
    {
        var means = Enumerable.Range(0, recording.Channels).Select(c => Column(recording, c).Average()).ToArray();
        return recording.Changed((_, c, value) => value - means[c]);
    }

    private static int[] Having(IReadOnlyList<ChannelReport> reports, ChannelStatus state) =>
        [.. reports.Index().Where(own => own.Item.State == state).Select(own => own.Index)];
}
