using Betz.Decoders;
using Betz.Decoders.Reward;
using Betz.Models;
using Betz.State;

namespace Betz.Tests.Decoders.Reward;

public class RewardRuleTests
{
    private const int Classes = 4;
    private static readonly float[] Input = [1, -2, 0.5f];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Banditrons_expected_update_is_the_perceptrons(int label)
    {
        const int draws = 40_000;
        var model = Simulated.Model("banditron exploration=0.6 reward_rate=20 trace=0s", 0, Input.Length, 1);
        var (weights, output, reward) = (WeightsOf(model)[0], new float[1], new float[1]);
        var (start, sum) = (weights.Values.ToArray(), new double[Input.Length + 1, Classes]);
        model.Predict(Input, output);

        // Unfitted classes are one wide, from −2 to 2.
        var best = (int)(output[0] + 2);
        model.Explores = true;
        for (var draw = 0; draw < draws; draw++)
        {
            model.Reset();
            model.Predict(Input, output);
            model.Judge([label - 1.5f], reward);
            model.Reward(reward);
            ForEachWeight((j, c) => sum[j, c] += weights[j, c] - start[(j * weights.Stride) + c]);
            start.CopyTo(weights.Values);
        }

        float[] x = [.. Input, 1];
        var power = x.Sum(value => value * value);
        ForEachWeight((j, c) =>
            Assert.Equal(x[j] * ((c == label ? 1 : 0) - (c == best ? 1 : 0)) / power, sum[j, c] / draws, 0.012));

        static void ForEachWeight(Action<int, int> act)
        {
            for (var i = 0; i < (Input.Length + 1) * Classes; i++)
            {
                act(i / Classes, i % Classes);
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Agrel_follows_its_equations_through_every_layer(float reward)
    {
        var model = Simulated.Model(
            "dsnn-agrel hidden=12,9 threshold=0.05 output_tau=0s trace=0s reward_rate=20 hidden_rate=40", 3, Input.Length, 1);
        var weights = WeightsOf(model);
        var w = weights.Select(m => Enumerable.Range(0, m.Rows).Select(row => m.Row(row).ToArray()).ToArray()).ToArray();
        List<float[]> x = [[.. Input, 1]];
        x.Add([.. Drive(0).Select(u => u > 0.05f ? 1 : 0), 1]);
        x.Add([.. Drive(1).Select(u => u > 0.05f ? 1 : 0), 1]);
        var scores = Drive(2);
        var feedback = scores.Select(z => z == scores.Max() ? reward - (MathF.Exp(z) / scores.Sum(MathF.Exp)) : 0).ToArray();

        model.Predict(Input, new float[1]);
        model.Reward([reward]);
        for (var i = 2; i >= 0; i--)
        {
            Assert.Contains(feedback, value => Math.Abs(value) > 1e-3);
            var step = (i == 2 ? 1 : 2) / x[i].Sum(value => value * value);
            Assert.All(w[i], (row, j) => Assert.All(
                row, (old, k) => Assert.Equal(old + (step * x[i][j] * feedback[k]), weights[i][j, k], 1e-5)));
            feedback = [.. w[i][..^1].Select((row, j) => x[i][j] * row.Zip(feedback, (a, b) => a * b).Sum())];
        }

        float[] Drive(int i) => [.. w[i][0].Select((_, k) => x[i].Select((value, j) => value * w[i][j][k]).Sum())];
    }

    [Theory]
    [InlineData(false, 0.0, 25.0, 50.0, 75.0)]
    [InlineData(false, 0.1, 21.0, 41.0, 61.0)]
    [InlineData(true, 0.0, 6.25, 25.0, 56.25)]
    public void Classes_divide_the_training_targets_and_decode_to_their_means(bool quantiles, double trim, params double[] edges)
    {
        float[] targets = [.. Enumerable.Range(0, 101).Select(n => n * n / 100f)];
        var grid = new ClassGrid(new DecoderState(), 1, Classes, quantiles ? ClassSpacing.Quantiles : ClassSpacing.Even, trim);
        grid.Fit([new Stretch(new float[102], [.. targets, 1000], [.. targets.Select(_ => true), false])]);

        // A second fit changes nothing.
        grid.Fit([new Stretch(new float[2], [0, 1], [true, true])]);
        double[] bounds = [double.NegativeInfinity, .. edges, double.PositiveInfinity];
        for (var c = 0; c < Classes; c++)
        {
            Assert.Equal(((float)bounds[c], (float)bounds[c + 1]), grid.Bounds(0, c));
            var members = targets.Where(target => bounds[c] <= target && target < bounds[c + 1]);
            Assert.Equal(members.Average(), grid.Value(0, c), 1e-4);
        }
    }

    private static Betz.Numerics.Matrix[] WeightsOf(Model model) =>
        [.. ((ClassDecoder)model.Decoder).Network.Layers.SelectMany(layer => layer.Parameters).Select(each => each.Weights)];
}
