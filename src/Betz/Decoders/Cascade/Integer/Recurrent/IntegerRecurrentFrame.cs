using Betz.Decoders.Cascade.Float.Recurrent;
using Betz.Decoders.Cascade.Integer.Parts;
using Betz.Decoders.Integer;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer.Recurrent;

/// <summary>What the two copies of the integer recurrent branch share: sizes, constants and working space.</summary>
internal sealed class IntegerRecurrentFrame
{
    public const int Mixing = 0, Gates = 1, Readout = 2, Matrices = 3;

    /// <summary>Whatever enters a matrix is in Q8, and drives and gates are in Q12.</summary>
    public const int SignalBits = 8, GateBits = 12;

    private readonly int[] starts = new int[Matrices + 1];

    public IntegerRecurrentFrame(RecurrentShape shape, IntegerCascadeFrame cascade, IntegerLayout layout)
    {
        Shape = shape;
        Cascade = cascade;
        layout.Size("RECURRENT_LATENTS", shape.Latents);
        Pace = layout.Size("RECURRENT_PACE", Clamp(Round(shape.Pace, 10), 1, 1024));
        Rows = [shape.Channels, shape.Features, shape.Units + 1];
        Columns = [shape.Latents, shape.Drives, shape.Goals];
        for (var m = 0; m < Matrices; m++)
        {
            starts[m + 1] = Saturate32(starts[m] + ((long)Rows[m] * Columns[m]));
        }

        Gains = layout.Constant<int>("recurrent_gains", Matrices);
        Sums = layout.Array<long>("recurrent_sums", Columns.Max(), StateRole.Scratch);
        Mixed = layout.Array<short>("recurrent_mixed", shape.Latents, StateRole.Scratch);
    }

    public RecurrentShape Shape { get; }

    public IntegerCascadeFrame Cascade { get; }

    /// <summary>In Q10.</summary>
    public int Pace { get; }

    public int[] Rows { get; }

    public int[] Columns { get; }

    public int Synapses => starts[Matrices];

    /// <summary>For each matrix, the factor from a sum over its weights to the format of what it feeds.</summary>
    public int[] Gains { get; }

    public long[] Sums { get; }

    public short[] Mixed { get; }

    /// <summary>Where a matrix lies among all the weights.</summary>
    public Range Place(int matrix) => starts[matrix]..starts[matrix + 1];

    /// <summary>pace · (1 + u)/2 in Q15.</summary>
    public int Update(int gate) => (int)Shift(((1 << GateBits) + gate) * Pace, 8);
}
