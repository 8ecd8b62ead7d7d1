using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Simulation;
using Betz.Training;

namespace Betz.Tests.Models;

/// <summary>What helps once electrodes hear other neurons: the stabiliser, several days, and the first labels.</summary>
public class NewDayTests
{
    private const int Channels = 48;
    private const string Small = "cascade hidden=32,16 latents=8 recurrent=32";

    private static readonly Recording Day = Simulated.Recording(8000, channels: Channels);

    /// <summary>A third of the channels trade places, which their means and variances cannot undo.</summary>
    private static readonly Recording Later =
        Day.Changed((bin, c, count) => c % 3 == 0 ? Day.Input(bin)[(c + 21) % Channels] : count);

    [Theory]
    [InlineData("wiener")]
    [InlineData("hebbian hidden=48,24")]
    [InlineData(Small)]
    public void Channels_that_changed_their_tuning_are_realigned_without_labels(string decoder)
    {
        var model = Trained(decoder);
        var plain = model.Clone();
        plain.InputScaler.Stabiliser = null;
        Assert.True(Tracked(model, Later) > Tracked(plain, Later) + 0.05);
        Assert.Equal(Tracked(plain, Day), Tracked(model, Day), 0.02);
    }

    [Fact]
    public void The_factors_of_training_explain_what_the_channels_share()
    {
        var (rng, loadings, inputs) = (new Rng(1), new Matrix(3, Channels), new Matrix(6000, Channels));
        rng.FillUniform(loadings, 1);
        for (var bin = 0; bin < inputs.Rows; bin++)
        {
            float[] own = [.. Enumerable.Range(0, Channels).Select(_ => (float)rng.Normal())];
            own.CopyTo(inputs.Row(bin));
            Kernels.AddRows(loadings, [(float)rng.Normal(), (float)rng.Normal(), (float)rng.Normal()], inputs.Row(bin));
        }

        var model = Simulated.Model("kalman", channels: Channels);
        Trainer.Train(model, [Simulated.Recording(6000, channels: Channels).Changed((bin, c, _) => inputs[bin, c])]);
        var (found, units) = (model.InputScaler.Stabiliser!.Today.Loadings, model.InputScaler.Units.ToArray());
        for (var c = 1; c < Channels; c++)
        {
            Assert.Equal(Shared(loadings, c) / (units[c] * units[c - 1]), Shared(found, c), 0.05);
        }

        static double Shared(Matrix rows, int c) => Enumerable.Range(0, rows.Rows).Sum(f => rows[f, c] * rows[f, c - 1]);
    }

    [Fact]
    public void A_stabiliser_stays_sound_through_hours_of_constant_wild_and_unrelated_bins()
    {
        var (model, output, rng) = (Trained("kalman"), new float[2], new Rng(2));
        var usual = Tracked(model, Later);
        model.TracksInputs = true;
        var bin = new float[Channels];
        for (var t = 0; t < 150_000; t++)
        {
            for (var c = 0; c < Channels; c++)
            {
                bin[c] = (t / 50_000) switch { 0 => 3, 1 => t % 7 == 0 ? 1e3f : 1, _ => rng.Poisson(2) };
            }

            model.Predict(bin, output);
        }

        Assert.True(model.IsSound);
        model.Steps(Later, 0, Later.Bins);
        Assert.InRange(Tracked(model, Later), usual - 0.05, 1);
    }

    [Fact]
    public void An_idle_start_leaves_the_next_movements_as_they_were()
    {
        var (model, rng) = (Trained("wiener"), new Rng(3));
        var plain = model.Clone();
        plain.InputScaler.Stabiliser = null;
        var idle = Day.Changed((bin, _, count) => bin < 4000 ? rng.Poisson(1) : count);
        var afterwards =
            new EvaluationOptions { Adaptation = Adaptation.Inputs, Part = new(0, 4600), Skip = TimeSpan.FromSeconds(200) };
        Assert.Equal(
            Evaluator.Evaluate(plain, idle, afterwards).Score.R2, Evaluator.Evaluate(model, idle, afterwards).Score.R2, 0.01);
    }

    [Fact]
    public void Weights_that_are_pulled_back_through_the_scaling_give_the_same_sum()
    {
        foreach (var decoder in new[] { "wiener", "hebbian hidden=8,4" })
        {
            var (model, scaled) = (Trained(decoder), new float[Channels]);
            model.TracksInputs = true;
            model.Steps(Later, 0, 2000, learn: false);
            Assert.True(model.InputScaler.Stabiliser!.HasMoved);
            double[] weights = [.. Enumerable.Range(0, Channels).Select(c => Math.Sin(c))];
            model.InputScaler.Scale(Later.Input(7), scaled);
            var expected = weights.Zip(scaled, (weight, value) => weight * value).Sum();
            var constant = model.InputScaler.PullBack(weights);
            var sum = weights.Zip(Later.Input(7).ToArray(), (weight, value) => weight * value).Sum();
            Assert.Equal(expected, constant + sum, 1e-3);
        }
    }

    [Theory]
    [InlineData(12, 0.05)]
    [InlineData(Channels, 3600)]
    public void A_few_channels_or_the_bins_of_a_ledger_get_no_stabiliser(int channels, double binSeconds)
    {
        var day = Simulated.Recording(3000, channels: channels);
        float[] inputs = [.. Enumerable.Range(0, day.Bins).SelectMany(bin => day.Input(bin).ToArray())];
        float[] targets = [.. Enumerable.Range(0, day.Bins).SelectMany(bin => day.Target(bin).ToArray())];
        var model = Model.Create("kalman", channels, 2, binSeconds);
        Trainer.Train(model, [new Recording(inputs, channels, targets, 2, binSeconds)]);
        Assert.Null(model.InputScaler.Stabiliser);
    }

    [Fact]
    public void A_model_of_two_days_knows_the_first_as_well_as_the_last()
    {
        var model = Simulated.Model($"{Small} average=60s", channels: Channels);
        Trainer.Train(model, [Later, Day], new TrainingOptions { Epochs = 3 });
        model.InputScaler.Stabiliser = null;
        Assert.Equal(Tracked(model, Day), Tracked(model, Later), 0.05);
    }

    [Fact]
    public void The_first_labels_after_training_count_most()
    {
        Assert.True(AfterAMinute(Small) > AfterAMinute($"{Small} new_day=0s") + 0.03);

        // The change is too small to surprise it.
        static double AfterAMinute(string decoder)
        {
            var population = new SimulatedPopulation(Channels, Simulated.BinSeconds, seed: 4);
            var model = Simulated.Model($"{decoder} surprise=0", channels: Channels);
            Trainer.Train(model, [population.Record(20_000)], new TrainingOptions { Epochs = 3 });
            population.Remap(0.3);
            model.Steps(population.Record(1200), 0, 1200);
            return Evaluator.Evaluate(model, population.Record(3000)).Score.R2;
        }
    }

    private static Model Trained(string decoder)
    {
        var model = Simulated.Model(decoder, channels: Channels);
        Trainer.Train(model, [Day], new TrainingOptions { Epochs = 2 });
        return model;
    }

    private static double Tracked(Model model, Recording day) =>
        Evaluator.Evaluate(model, day, new() { Adaptation = Adaptation.Inputs, Skip = TimeSpan.FromSeconds(120) }).Score.R2;
}
