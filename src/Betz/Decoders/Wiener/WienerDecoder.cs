using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Wiener;

/// <summary>Ridge regression on recent inputs. Neighbouring bins share a tap, so narrow bins need no more weights.</summary>
internal sealed class WienerDecoder : IOfflineLearner, IObservableDecoder
{
    private const double RidgeWithoutValidation = 0.1;
    private static readonly double[] RidgeCandidates = [1e-5, 1e-3, 1e-2, 3e-2, 0.1, 0.3, 1, 3];

    private readonly WienerOptions options;
    private readonly Matrix weights;
    private readonly TapHistory history;
    private readonly float[] features;
    private readonly float[] sum;

    public WienerDecoder(WienerOptions options, DecoderContext context)
    {
        (this.options, State) = (options, context.State);
        history = new TapHistory(context.BinsIn(options.History), options.Taps, context.Channels, State);
        weights = State.Matrix("weights", history.Width + 1, context.Outputs, StateRole.Weights);
        features = State.Array<float>("features", weights.Rows, StateRole.Scratch);
        sum = State.Array<float>("sum", weights.Stride, StateRole.Scratch);
    }

    public DecoderState State { get; }

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        Advance(input);
        Array.Clear(sum);
        Kernels.AddRows(weights, features, sum);
        sum.AsSpan(0, output.Length).CopyTo(output);
    }

    public IEnumerable<int> Fit(TrainingSet data, int passes)
    {
        var gram = new GramMatrix(weights.Rows + weights.Columns);
        foreach (var stretch in data.Train)
        {
            State.ClearActivity();
            for (var bin = 0; bin < stretch.Bins; bin++)
            {
                Advance(stretch.Input(bin));
                if (stretch.Valid[bin])
                {
                    gram.Add(features, stretch.Target(bin));
                }
            }
        }

        var regression = new RidgeRegression(gram, weights.Rows);
        var ridge = options.Ridge > 0 ? options.Ridge
            : data.Validation.Count == 0 ? RidgeWithoutValidation
            : RidgeCandidates.MinBy(candidate =>
            {
                regression.Solve(candidate * regression.FeatureScale, weights);
                return SquaredError(data.Validation);
            });
        regression.Solve(ridge * regression.FeatureScale, weights);
        yield return 1;
    }

    public void Show(IActivityObserver observer) => observer.Synapses(weights, features.AsSpan(..^1));

    /// <summary>Takes in a bin and forms the features: each tap's sum of bins, newest first, then 1 for the bias.</summary>
    private void Advance(ReadOnlySpan<float> input)
    {
        history.Advance(input, features);
        features[^1] = 1;
    }

    private double SquaredError(IReadOnlyList<Stretch> data)
    {
        var (prediction, total) = (new float[weights.Columns], 0.0);
        foreach (var stretch in data)
        {
            State.ClearActivity();
            for (var bin = 0; bin < stretch.Bins; bin++)
            {
                Predict(stretch.Input(bin), prediction);
                total += stretch.Valid[bin] ? Math.Pow(TensorPrimitives.Distance(prediction, stretch.Target(bin)), 2) : 0;
            }
        }

        return total;
    }
}
