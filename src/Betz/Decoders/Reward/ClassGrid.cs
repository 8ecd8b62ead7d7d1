using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Reward;

internal enum ClassSpacing
{
    Even,
    Quantiles,
}

/// <summary>Cuts each axis into classes, each with the value that it decodes to. The outermost classes are open.</summary>
internal sealed class ClassGrid
{
    /// <summary>Until it is fitted, the grid covers so many standard deviations to either side.</summary>
    private const float UnfittedReach = 2;

    private readonly ClassSpacing spacing;
    private readonly double trim;
    private readonly Matrix edges;
    private readonly Matrix values;
    private readonly byte[] fitted;

    public ClassGrid(DecoderState state, int axes, int classes, ClassSpacing spacing, double trim)
    {
        (this.spacing, this.trim) = (spacing, trim);
        edges = state.Matrix("class_edges", axes, classes - 1, StateRole.Learning);
        values = state.Matrix("class_values", axes, classes, StateRole.Weights);
        fitted = state.Array<byte>("classes_fitted", 1, StateRole.Learning);
        for (var axis = 0; axis < axes; axis++)
        {
            Cut(axis, share => UnfittedReach * ((2 * share) - 1));
        }
    }

    public int Axes => values.Rows;

    public int Classes => values.Columns;

    public float Value(int axis, int chosen) => values[axis, chosen];

    public (float Low, float High) Bounds(int axis, int chosen) => (
        chosen > 0 ? edges[axis, chosen - 1] : float.NegativeInfinity,
        chosen < Classes - 1 ? edges[axis, chosen] : float.PositiveInfinity);

    public int ClassOf(int axis, float target)
    {
        var passed = 0;
        foreach (var edge in edges.Row(axis))
        {
            passed += edge <= target ? 1 : 0;
        }

        return passed;
    }

    /// <summary>Fits the grid once: further training must keep the classes that the weights stand for.</summary>
    public void Fit(IReadOnlyList<Stretch> train)
    {
        for (var axis = 0; fitted[0] == 0 && axis < Axes; axis++)
        {
            Fit(axis, [.. train.SelectMany(part => TargetsOf(part, axis)).Order()]);
        }

        fitted[0] = 1;
    }

    private static IEnumerable<float> TargetsOf(Stretch part, int axis) =>
        Enumerable.Range(0, part.Bins).Where(bin => part.Valid[bin]).Select(bin => part.Target(bin)[axis]);

    private void Fit(int axis, float[] sorted)
    {
        var (low, high) = (Quantile(trim), Quantile(1 - trim));

        // A target that nearly always rests has nothing left of its range once it is trimmed.
        (low, high) = low < high ? (low, high) : (sorted[0], sorted[^1]);
        Cut(axis, share => spacing == ClassSpacing.Even ? low + (share * (high - low)) : Quantile(share));
        foreach (var members in sorted.GroupBy(target => ClassOf(axis, target)))
        {
            values[axis, members.Key] = members.Average();
        }

        float Quantile(double share) => sorted[(int)Math.Round(share * (sorted.Length - 1))];
    }

    // A class that no target falls in keeps its middle as its value.
    private void Cut(int axis, Func<float, float> at)
    {
        for (var c = 0; c < Classes; c++)
        {
            values[axis, c] = at((c + 0.5f) / Classes);
            if (c > 0)
            {
                edges[axis, c - 1] = at((float)c / Classes);
            }
        }
    }
}
