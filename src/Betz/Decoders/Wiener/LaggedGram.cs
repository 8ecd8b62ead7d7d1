using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Wiener;

/// <summary>
/// The Gram matrix of [taps, 1, targets] over the valid bins. Each tap is the one before it, some bins later. So the block of
/// taps (i + 1, j + 1) is the block (i, j) summed over the valid bins moved back by one tap, and the two differ only by the bins
/// at the edges of each valid run. Only the border is summed over all bins: the first tap's columns, and the rows of 1 and the
/// targets.
/// </summary>
internal sealed class LaggedGram
{
    private readonly DecoderState state;
    private readonly TapHistory history;
    private readonly TrainingSet data;
    private readonly Strips sums;

    private LaggedGram(TapHistory history, DecoderState state, TrainingSet data, int outputs)
    {
        (this.history, this.state, this.data) = (history, state, data);
        GramMatrix.RequireRoom(history.Width + 1 + outputs);
        sums = Strips.LowerTriangle(history.Width + 1 + outputs);
    }

    /// <summary>The lower triangle for the training part. It runs the history, and clears the state's activity.</summary>
    public static Strips Of(TapHistory history, DecoderState state, TrainingSet data, int outputs)
    {
        var gram = new LaggedGram(history, state, data, outputs);
        if (gram.HasFewEdges())
        {
            gram.SumByShifting();
        }
        else
        {
            gram.SumDirectly();
        }

        return gram.sums;
    }

    /// <summary>1 for a bin that joins the valid ones when they move back by a tap, −1 for one that leaves them, or 0.</summary>
    private int Edge(Stretch stretch, int bin)
    {
        var later = bin + history.BinsPerTap;
        return (later < stretch.Bins && stretch.Valid[later] ? 1 : 0) - (stretch.Valid[bin] ? 1 : 0);
    }

    // An edge costs nearly as much as a bin that is summed directly.
    private bool HasFewEdges()
    {
        var (valid, edges) = (0L, 0L);
        foreach (var stretch in data.Train)
        {
            for (var bin = 0; bin < stretch.Bins; bin++)
            {
                valid += stretch.Valid[bin] ? 1 : 0;
                edges += Math.Abs(Edge(stretch, bin));
            }
        }

        return history.Width > history.Inputs && edges < valid;
    }

    private void SumDirectly()
    {
        var rows = new VectorBatch(sums.Rows, panel => panel.AddSquareTo(sums, 1, .., .., data.Threads));
        Replay(rows, (_, _, _) => { });
    }

    private void SumByShifting()
    {
        var changes = Strips.LowerTriangle(history.Width - history.Inputs);
        var joining = new VectorBatch(changes.Rows, panel => panel.AddSquareTo(changes, 1, .., .., data.Threads));
        var leaving = new VectorBatch(changes.Rows, panel => panel.AddSquareTo(changes, -1, .., .., data.Threads));
        Replay(new VectorBatch(sums.Rows, AddToBorder), (stretch, bin, features) =>
        {
            if (Edge(stretch, bin) is not 0 and var edge)
            {
                (edge > 0 ? joining : leaving).Add(features.AsSpan(0, changes.Rows), []);
            }
        });
        joining.Flush();
        leaving.Flush();
        FillFromBorder(changes);
    }

    /// <summary>Adds each valid bin to the rows, and shows every bin's features to the visitor.</summary>
    private void Replay(VectorBatch rows, Action<Stretch, int, float[]> visit)
    {
        var features = new float[history.Width + 1];
        foreach (var stretch in data.Train)
        {
            state.ClearActivity();
            for (var bin = 0; bin < stretch.Bins; bin++)
            {
                history.Advance(stretch.Input(bin), features);
                features[^1] = 1;
                visit(stretch, bin, features);
                if (stretch.Valid[bin])
                {
                    rows.Add(features, stretch.Target(bin));
                }
            }
        }

        rows.Flush();
    }

    // Whole tiles reach past the border; what they add there is overwritten later.
    private void AddToBorder(Panel panel)
    {
        var (firstTapEnd, lastRowsStart) = (Strips.CountFor(history.Inputs), history.Width / Tile.Size);
        panel.AddSquareTo(sums, 1, .., ..firstTapEnd, data.Threads);
        panel.AddSquareTo(sums, 1, lastRowsStart.., firstTapEnd.., data.Threads);
    }

    private void FillFromBorder(Strips changes)
    {
        var shift = history.Inputs;

        // A strip at a time, since its columns are contiguous.
        for (var first = 0; first < changes.Rows; first += Tile.Size)
        {
            var end = Math.Min(first + Tile.Size, changes.Rows);
            for (var column = 0; column < end; column++)
            {
                for (var row = Math.Max(first, column); row < end; row++)
                {
                    sums[row + shift, column + shift] = sums[row, column] + changes[row, column];
                }
            }
        }
    }
}
