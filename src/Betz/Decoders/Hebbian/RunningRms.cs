using System.Numerics;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Hebbian;

/// <summary>Divides each unit by its own running root mean square (Nallani and Shah, section 3.4).</summary>
internal sealed class RunningRms
{
    private const float Kept = 0.99f;
    private const float Added = 0.01f;
    private const float Floor = 1e-8f;

    private readonly Matrix meanSquares;
    private readonly bool useTable;

    public RunningRms(DecoderState state, string name, int units, bool useTable)
    {
        meanSquares = state.Matrix(name, 1, units, StateRole.Learning);
        meanSquares.Row(0).Fill(1);
        this.useTable = useTable;
    }

    /// <summary>Takes in a padded row of values, then normalises it in place.</summary>
    public void Normalise(Span<float> values)
    {
        var v = values.Vectors();
        var squares = meanSquares.Values.Vectors();
        for (var i = 0; i < v.Length; i++)
        {
            squares[i] = Vector.MaxNative((Kept * squares[i]) + (Added * v[i] * v[i]), new Vector<float>(Floor));
            if (!useTable)
            {
                v[i] /= Vector.SquareRoot(squares[i]);
            }
        }

        if (useTable)
        {
            var row = meanSquares.Row(0);
            for (var i = 0; i < row.Length; i++)
            {
                values[i] *= InverseSqrtTable.Of(row[i]);
            }
        }
    }
}
