using Betz.Decoders.Integer;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Hebbian;

/// <summary><see cref="RunningRms"/> in integers. The mean squares keep four more bits than the squares have.</summary>
internal sealed class IntegerRms(IntegerLayout layout, string name, int units)
{
    /// <summary>0.01 as a factor, and 16 times that.</summary>
    private const int Loss = (64 * 20972) + 21, Added = Loss - 4;

    private readonly int[] meanSquares = layout.Array<int>($"{name}_squares", units, StateRole.Learning);

    /// <summary>Takes over the float mean squares of values whose 1 is <paramref name="one"/> here.</summary>
    public void Adopt(StateBuffer trained, double one)
    {
        for (var i = 0; i < meanSquares.Length; i++)
        {
            meanSquares[i] = Saturate32(Round(trained.FloatAt(i) * one * one, 4));
        }
    }

    /// <summary>Takes in one unit's value, and gives it in Q8 of that unit's root mean square.</summary>
    public short Normalise(int unit, short value)
    {
        ref var meanSquare = ref meanSquares[unit];
        meanSquare = Saturate32((long)Decay(meanSquare, Loss) + Scale(value * value, Added));
        return value == 0 ? value : Saturate16(Scale(value, InverseSqrt((uint)meanSquare, 10)));
    }
}
