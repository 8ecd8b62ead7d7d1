using Betz.Numerics;

namespace Betz.Decoders.Cascade.Float.Parts;

/// <summary>Lets the learner's weights decay, and keeps the predictor's at their running average.</summary>
/// <param name="learned">The last is the readout, which does not decay.</param>
/// <param name="averaged">Of the same shapes.</param>
/// <param name="decayPerBin">The share of a weight that is lost in one bin.</param>
internal sealed class WeightAverage(Matrix[] learned, Matrix[] averaged, double decayPerBin)
{
    /// <summary>A sixteenth of the rows has its turn at each bin, which spreads the cost evenly.</summary>
    public const int Turns = 16;

    private readonly float keptPerTurn = (float)(1 - (Turns * decayPerBin));

    public void Start()
    {
        for (var m = 0; m < learned.Length; m++)
        {
            learned[m].Values.CopyTo(averaged[m].Values);
        }
    }

    public void TakeIn(int turn, float sharePerBin)
    {
        var share = Math.Min(1, Turns * sharePerBin);
        for (var m = 0; m < learned.Length; m++)
        {
            var matrix = learned[m];
            var (start, end) = (matrix.Rows * turn / Turns, matrix.Rows * (turn + 1) / Turns);
            var rows = (start * matrix.Stride)..(end * matrix.Stride);
            var weights = matrix.Values[rows].Vectors();
            var average = averaged[m].Values[rows].Vectors();
            var kept = m == learned.Length - 1 ? 1 : keptPerTurn;
            for (var i = 0; i < weights.Length; i++)
            {
                weights[i] *= kept;
                average[i] += share * (weights[i] - average[i]);
            }

            var synapses = (long)(end - start) * matrix.Columns;
            Work.Add(macs: 2 * synapses, acs: 0, accesses: 4 * synapses);
        }
    }
}
