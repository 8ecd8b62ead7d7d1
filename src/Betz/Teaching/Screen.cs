using System.Globalization;
using System.Numerics;

namespace Betz.Teaching;

/// <summary>The cursor's workspace. Positions are measured from its centre, in lengths of its longest side.</summary>
internal sealed class Screen
{
    /// <summary>A person is taken to push at full strength toward a goal that is this far off, or farther.</summary>
    public const float FullPushDistance = 0.1f;

    /// <summary>A cursor this close to an edge is held there, and its place says nothing of where it was pushed.</summary>
    private const float WallMargin = 0.002f;

    private static readonly int[] ExampleHighs = [1920, 1080, 1080];

    private readonly double[] centre;
    private readonly double longestSide;

    /// <param name="corners">The lowest value on each axis, and then the highest.</param>
    /// <param name="dimensions">Those of the model's movement.</param>
    public Screen(IReadOnlyList<double>? corners, int dimensions)
    {
        var example = string.Join(',', [.. Enumerable.Repeat(0, dimensions), .. ExampleHighs[..dimensions]]);
        if (corners?.Count != 2 * dimensions)
        {
            throw new InvalidInputException(
                $"Adapting from the cursor needs `Workspace` with {2 * dimensions} numbers for this model: the screen's lowest " +
                $"corner and then its highest, in the cursor's units, such as {example}.");
        }

        double[] sides = [.. Enumerable.Range(0, dimensions).Select(axis => corners[dimensions + axis] - corners[axis])];
        if (!sides.All(side => side > 0 && double.IsFinite(side)))
        {
            throw new InvalidInputException($"`Workspace` must have all its lows first, and below its highs, such as {example}.");
        }

        Dimensions = dimensions;
        longestSide = sides.Max();
        centre = [.. sides.Select((side, axis) => corners[axis] + (side / 2))];
        Span<float> halves = stackalloc float[3];
        for (var axis = 0; axis < dimensions; axis++)
        {
            halves[axis] = (float)(sides[axis] / longestSide / 2);
        }

        HalfSides = new Vector3(halves);
    }

    public int Dimensions { get; }

    public Vector3 HalfSides { get; }

    /// <summary>Reads corners as users list them; a BRAND graph puts them in brackets.</summary>
    public static double[] Corners(string list) => Array.ConvertAll(list.Trim('[', ']').Split(','), text =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
        : throw new InvalidInputException(
            $"`Workspace` has '{text}', which is not a number. Give a list such as 0,0,1920,1080."));

    public static Vector3 IntentToward(Vector3 offset) => offset / Math.Max(offset.Length(), FullPushDistance);

    /// <summary>Null if any coordinate is missing.</summary>
    public Vector3? Place(ReadOnlySpan<float> position)
    {
        var place = Vector3.Zero;
        for (var axis = 0; axis < Dimensions; axis++)
        {
            place[axis] = (float)((position[axis] - centre[axis]) / longestSide);
        }

        return float.IsFinite(place.LengthSquared()) ? place : null;
    }

    public void ToUnits(Vector3 place, Span<float> position)
    {
        for (var axis = 0; axis < Dimensions; axis++)
        {
            position[axis] = (float)(centre[axis] + (place[axis] * longestSide));
        }
    }

    public bool Shows(Vector3 place) => Overhang(place) <= WallMargin;

    public bool IsClearOfWalls(Vector3 place) => Overhang(place) < -WallMargin;

    private float Overhang(Vector3 place)
    {
        var overhang = float.NegativeInfinity;
        for (var axis = 0; axis < Dimensions; axis++)
        {
            overhang = Math.Max(overhang, Math.Abs(place[axis]) - HalfSides[axis]);
        }

        return overhang;
    }
}
