using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Wiener;

/// <summary>Ridge regression on recent inputs. Neighbouring bins share a tap, so narrow bins need no more weights.</summary>
internal sealed class WienerDecoder : IStagedLearner, IObservableDecoder
{
    private const double RidgeWithoutValidation = 0.1;

    /// <summary>With fewer, a fit is over before its progress could be read.</summary>
    private const int FeaturesOfLongFit = 2000;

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

    public Action<double, string>? OnStage { get; set; }

    private int Outputs => weights.Columns;

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        Advance(input);
        Array.Clear(sum);
        Kernels.AddRows(weights, features, sum);
        sum.AsSpan(0, output.Length).CopyTo(output);
    }

    public IEnumerable<int> Fit(TrainingSet data, int passes)
    {
        double[] ridges = options.Ridge > 0 ? [options.Ridge]
            : data.Validation.Count == 0 ? [RidgeWithoutValidation]
            : RidgeCandidates;
        var report = weights.Rows >= FeaturesOfLongFit ? OnStage : null;
        report?.Invoke(0, $"Summing the products of {weights.Rows} features");
        var regression = new RidgeRegression(LaggedGram.Of(history, State, data, Outputs), weights.Rows, data.Threads)
        {
            OnStage = (share, stage) => report?.Invoke((1 + share) / 2, stage),
        };

        // The penalties' weights side by side, so that one run over the validation part scores them all.
        var candidates = new Matrix(weights.Rows, ridges.Length * Outputs);
        regression.Solve([.. ridges.Select(ridge => ridge * regression.FeatureScale)], candidates);
        var best = SquaredErrors(candidates, data.Validation).Index().MinBy(error => error.Item).Index;
        for (var row = 0; row < weights.Rows; row++)
        {
            candidates.Row(row).Slice(best * Outputs, Outputs).CopyTo(weights.Row(row));
        }

        yield return 1;
    }

    public void Show(IActivityObserver observer) => observer.Synapses(weights, features.AsSpan(..^1));

    /// <summary>Takes in a bin and forms the features: each tap's sum of bins, newest first, then 1 for the bias.</summary>
    private void Advance(ReadOnlySpan<float> input)
    {
        history.Advance(input, features);
        features[^1] = 1;
    }

    private double[] SquaredErrors(Matrix candidates, IReadOnlyList<Stretch> data)
    {
        var (predictions, totals) = (new float[candidates.Stride], new double[candidates.Columns / Outputs]);
        foreach (var stretch in data)
        {
            State.ClearActivity();
            for (var bin = 0; bin < stretch.Bins; bin++)
            {
                Advance(stretch.Input(bin));
                Array.Clear(predictions);
                Kernels.AddRows(candidates, features, predictions);
                for (var index = 0; stretch.Valid[bin] && index < totals.Length; index++)
                {
                    var miss = TensorPrimitives.Distance(predictions.AsSpan(index * Outputs, Outputs), stretch.Target(bin));
                    totals[index] += Math.Pow(miss, 2);
                }
            }
        }

        return totals;
    }
}
