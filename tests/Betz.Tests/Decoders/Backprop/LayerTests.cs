using System.Numerics;
using System.Numerics.Tensors;
using Betz.Decoders;
using Betz.Decoders.Backprop;
using Betz.Decoders.Backprop.Cells;
using Betz.Decoders.Backprop.Layers;
using Betz.Decoders.Networks;
using Betz.Neurons;
using Betz.Numerics;
using Betz.State;

namespace Betz.Tests.Decoders.Backprop;

public class LayerTests
{
    private const int Channels = 5;
    private const int Outputs = 3;
    private const float Slope = 0.5f;
    private const float Penalty = 0.3f;
    private static readonly BatchShape Shape = new(Steps: 7, Sequences: 3);

    public static TheoryData<string> Layers =>
    [
        "lstm", "gru", "relu", "leaky", "lif", "recurrent lif", "lif reset to a value", "dropout", "channel dropout",
        "convolution", "sparse convolution", "branches", "penalty",
    ];

    [Theory]
    [MemberData(nameof(Layers))]
    public void The_backward_pass_matches_finite_differences(string kind)
    {
        var layers = Between(kind);
        var pass = new NetworkPass(layers, Shape);
        var (input, direction) = (Random(Channels, 1), Random(Outputs, 2));

        for (var i = 0; kind == "sparse convolution" && i < Shape.Rows * Channels; i++)
        {
            input.Row(i / Channels)[i % Channels] *= i % 7 == 0 ? 1 : 0;
        }

        // Twice, so that anything left over from an earlier batch shows.
        for (var round = 0; round < 2; round++)
        {
            Loss();
            pass.Backward(Random(Outputs, 2));
        }

        // The kink of a rectifier or a maximum must not fall within the nudge.
        var (nudge, tolerance) =
            kind is "relu" or "convolution" or "sparse convolution" or "branches" ? (3e-4f, 4e-3) : (4e-3f, 1.5e-3);
        foreach (var parameter in layers.SelectMany(layer => layer.Parameters))
        {
            var (weights, gradient) = (parameter.Weights, pass.Gradients[parameter]);
            Assert.True(TensorPrimitives.Norm<float>(gradient.Values) > 10 * tolerance);
            for (var i = 0; i < weights.Rows * weights.Columns; i++)
            {
                var (row, column) = Math.DivRem(i, weights.Columns);
                var usual = weights[row, column];
                weights[row, column] = usual + nudge;
                var above = Loss();
                weights[row, column] = usual - nudge;
                var slope = (above - Loss()) / (2 * nudge);
                weights[row, column] = usual;
                Assert.Equal(slope, gradient[row, column], tolerance * (1 + Math.Abs(slope)));
            }
        }

        double Loss() =>
            pass.Forward(input, new Rng(3)).Values.ToArray().Zip(direction.Values.ToArray(), (y, d) => (double)y * d).Sum()
            + (kind == "penalty" ? Penalty * TensorPrimitives.Sum<float>(pass.Forward(input, new Rng(3)).Values) : 0);
    }

    [Theory]
    [InlineData("lstm hidden=20,9")]
    [InlineData("gru hidden=70,9")]
    [InlineData("mlp taps=2 history=200ms")]
    [InlineData("bptt-snn hidden=40,20 threshold=0.2")]
    public void Bin_by_bin_equals_the_batch(string description)
    {
        var decoder = (NetworkDecoder)Simulated.Model(description, 0, Channels, Outputs).Decoder;
        var (input, output) = (Random(Channels, 1), new float[Outputs]);
        var batch = new NetworkPass([.. decoder.Layers.Where(layer => layer is not Dropout)], Shape).Forward(input, new Rng(3));
        Assert.NotEqual(batch.Row(Shape.Rows - 1).ToArray(), batch.Row(Shape.Rows - 2).ToArray());
        for (var sequence = 0; sequence < Shape.Sequences; sequence++)
        {
            decoder.State.ClearActivity();
            for (var step = 0; step < Shape.Steps; step++)
            {
                decoder.Predict(Shape.At(input, step).Row(sequence), output);
                Assert.Equal(Shape.At(batch, step).Row(sequence).ToArray(), output, (a, b) => Math.Abs(a - b) < 1e-5);
            }
        }
    }

    [Fact]
    public void The_activations_match_the_exact_functions()
    {
        foreach (var x in Enumerable.Range(-2000, 4001).Select(i => i / 100f).Append(1e30f).Append(-1e30f))
        {
            Assert.Equal(Math.Tanh(x), Squash.Tanh(new Vector<float>(x))[0], 1e-5);
            Assert.Equal(1 / (1 + Math.Exp(-x)), Squash.Sigmoid(new Vector<float>(x))[0], 1e-5);
            Assert.InRange(Squash.Sigmoid(new Vector<float>(x))[0], 0, 1);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Dropout_drops_its_share_and_keeps_the_mean(bool perSequence)
    {
        var ones = new RowBlock(new Matrix(Shape.Rows, 4096));
        ones.Values.Fill(1);
        var output = new NetworkPass([new Dropout(4096, 0.3, perSequence)], Shape).Forward(ones, new Rng(1));
        Assert.Equal(0.3, (double)output.Values.Count(0f) / output.Values.Length, 0.02);
        Assert.Equal(1, output.Values.ToArray().Average(), 0.03);
        Assert.Equal(perSequence, output.Row(0).SequenceEqual(output.Row(Shape.Sequences)));
    }

    private static RowBlock Random(int columns, int seed)
    {
        var matrix = new Matrix(Shape.Rows, columns);
        new Rng(seed).FillUniform(matrix, 2);
        return new(matrix);
    }

    /// <summary>With weights before it, the errors that the layer hands back are checked too.</summary>
    private static ILayer[] Between(string kind)
    {
        var context = new DecoderContext(Channels, Outputs, 0.05, 0, new DecoderState());
        var random = new Rng(5);
        var before = new CellLayer("before", new ReadoutCell(), Channels, 4, context.State, random);
        var middle = kind switch
        {
            "lstm" => Around(new LstmCell(3)),
            "gru" => Around(new GruCell(3)),
            "relu" => Around(new ReluCell()),
            "leaky" => Around(new ReadoutCell(0.6f)),
            "lif reset to a value" => Around(new SmoothLif(new Lif(0.7f, 0.8f, ResetValue: 0.2f), recurrent: true)),
            "lif" or "recurrent lif" => Around(new SmoothLif(new Lif(0.7f, 0.8f), recurrent: kind != "lif")),
            "convolution" => new Interpolation(new Chain([Block("a", 3, 4, 4), Block("b", 2, 2, 3)]), 4, context.State),
            "sparse convolution" => new Interpolation(Block("a", 3, 2, Channels), 2, context.State),
            "branches" => new Interpolation(
                new Branches(Block("a", 2, 2, 1), Block("b", 3, 2, 3), split: 1, inputs: 4, context.State), 2, context.State),
            _ => new Dropout(before.Width, 0.3, PerSequence: kind != "dropout"),
        };
        var after = new CellLayer("after", new ReadoutCell(), middle.Width, Outputs, context.State, random);
        return kind switch
        {
            "sparse convolution" => [middle, after],
            "penalty" => [before, after, new ActivityPenalty(Outputs, Penalty)],
            _ => [before, middle, after],
        };

        ILayer Block(string name, int kernel, int newSteps, int inputs) =>
            new ConvolutionBlock(name, new(kernel, newSteps), inputs, 3, NumberFormat.Single, context.State, new Rng(7));

        ILayer Around(Cell cell) => new CellLayer("layer", cell, before.Width, 18, context.State, new Rng(6));
    }

    /// <summary>Fires x / (1 + k |x|), whose derivative is the fast-sigmoid surrogate.</summary>
    private sealed class SmoothLif(Lif lif, bool recurrent) : LifCell(lif, Slope, recurrent)
    {
        private readonly float threshold = lif.Threshold;

        protected override void Fire(ReadOnlySpan<float> membranes, Span<float> spikes)
        {
            for (var n = 0; n < spikes.Length; n++)
            {
                spikes[n] = (membranes[n] - threshold) / (1 + (Slope * Math.Abs(membranes[n] - threshold)));
            }
        }
    }
}
