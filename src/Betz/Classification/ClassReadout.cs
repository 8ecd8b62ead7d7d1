using System.Numerics.Tensors;
using Betz.Numerics;

namespace Betz.Classification;

/// <summary>Ridge regression from centred features to one-hot classes.</summary>
internal sealed class ClassReadout
{
    private const double Ridge = 0.03;

    private readonly Matrix weights;
    private readonly float[] mean, centred, votes;

    public ClassReadout(IReadOnlyList<float[]> features, IReadOnlyList<int> labels, int classes)
    {
        var width = features[0].Length;
        weights = new Matrix(width + 1, classes);
        mean = [.. Enumerable.Range(0, width).Select(f => features.Average(row => row[f]))];
        (centred, votes) = (new float[width + 1], new float[weights.Stride]);
        var (gram, oneHot) = (new GramMatrix(width + 1 + classes), new float[classes]);
        for (var i = 0; i < features.Count; i++)
        {
            Array.Clear(oneHot);
            oneHot[labels[i]] = 1;
            gram.Add(Centre(features[i]), oneHot);
        }

        var regression = new RidgeRegression(gram, width + 1);
        regression.Solve(Ridge * regression.FeatureScale, weights);
    }

    public int Classify(ReadOnlySpan<float> features)
    {
        Array.Clear(votes);
        Kernels.AddRows(weights, Centre(features), votes);
        return TensorPrimitives.IndexOfMax<float>(votes.AsSpan(0, weights.Columns));
    }

    private float[] Centre(ReadOnlySpan<float> features)
    {
        TensorPrimitives.Subtract(features, mean, centred);
        centred[^1] = 1;
        return centred;
    }
}
