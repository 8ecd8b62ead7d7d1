using Betz.Decoders.Cascade.Float.Parts;
using Betz.Decoders.Integer;
using Betz.Numerics;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer.Parts;

/// <summary><see cref="WeightAverage"/> in integers. Shares are in Q24, and every change is rounded at random.</summary>
/// <remarks>Each array has all of a branch's matrices. The readout is the last, and does not decay.</remarks>
internal sealed class IntegerWeightAverage(
    short[] learned, short[] averaged, Range readout, double decayPerBin, IntegerLayout layout, uint[] random)
{
    private readonly int lostPerTurn = layout.Size("LOST_PER_TURN", (int)Round(WeightAverage.Turns * decayPerBin, 24));

    /// <summary>Returns the weights whose turn it was.</summary>
    public (int Start, int End) TakeIn(int turn, int share)
    {
        var perTurn = (averaged.Length / WeightAverage.Turns) + 1;
        var (start, end) = (turn * perTurn, Math.Min((turn + 1) * perTurn, averaged.Length));
        for (var i = start; i < end; i++)
        {
            var lost = i < readout.Start.Value ? (long)learned[i] * lostPerTurn : 0;
            learned[i] -= (short)ShiftRandomly(lost, 24, Random(ref random[0]));
            var approach = (long)(learned[i] - averaged[i]) * share;
            averaged[i] = Saturate16(averaged[i] + ShiftRandomly(approach, 24, Random(ref random[0])));
        }

        Work.Add(macs: 2L * Math.Max(0, end - start), acs: 0, accesses: 5L * Math.Max(0, end - start));
        return (start, end);
    }
}
