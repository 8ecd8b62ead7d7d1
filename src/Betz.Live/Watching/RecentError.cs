using Betz.Numerics;
using Betz.Teaching;

namespace Betz.Live.Watching;

/// <summary>The RMS error over about the last 20 s of bins that had a target. Any thread may read it.</summary>
internal sealed class RecentError(BinQueue queue, LiveShape shape)
{
    private const int Blocks = 20;

    // A block holds a second's sums: of bins, of squared errors, of squared targets, and of each output's targets.
    private const int Bins = 0, Errors = 1, Squares = 2, Targets = 3;

    private readonly double[][] blocks = [.. Enumerable.Range(0, Blocks).Select(_ => new double[Targets + shape.Outputs])];
    private readonly int binsPerBlock = shape.BinsIn(1, atLeast: 1);
    private long next, labelled;
    private double rms = double.NaN;

    /// <summary>In the targets' units; null until a bin has had a target.</summary>
    public double? Rms => Volatile.Read(ref rms) is var value && double.IsFinite(value) ? value : null;

    /// <summary>
    /// 1 - R²: the squared error as a share of the targets' variance, so that a rest does not look like skill. NaN until half
    /// the window is full. It is for the thread that feeds it.
    /// </summary>
    public double Relative { get; private set; } = double.NaN;

    /// <summary>Takes in the bins that have settled since the last call.</summary>
    public void Follow()
    {
        for (; next < queue.Settled; next++)
        {
            var bin = queue[next];
            if (!bin.Target.IsEmpty && Finite.All(bin.Target) && Finite.All(bin.Prediction))
            {
                Add(bin.Prediction, bin.Target);
                Publish();
            }
        }
    }

    /// <summary>Forgets every bin that has been predicted, as those were another model's.</summary>
    public void Restart()
    {
        Array.ForEach(blocks, Array.Clear);
        next = queue.Predicted;
        labelled = 0;
        Relative = double.NaN;
        Volatile.Write(ref rms, double.NaN);
    }

    private void Add(ReadOnlySpan<float> prediction, ReadOnlySpan<float> target)
    {
        var block = blocks[labelled / binsPerBlock % Blocks];
        if (labelled++ % binsPerBlock == 0)
        {
            Array.Clear(block);
        }

        block[Bins]++;
        for (var output = 0; output < target.Length; output++)
        {
            double wanted = target[output];
            var miss = prediction[output] - wanted;
            block[Errors] += miss * miss;
            block[Squares] += wanted * wanted;
            block[Targets + output] += wanted;
        }
    }

    private void Publish()
    {
        var bins = Total(Bins);
        var errors = Total(Errors);
        var spread = Total(Squares);
        for (var output = 0; output < shape.Outputs; output++)
        {
            var sum = Total(Targets + output);
            spread -= sum * sum / bins;
        }

        var isSteady = 2 * labelled >= (long)Blocks * binsPerBlock;
        Relative = isSteady ? errors / Math.Max(spread, 0) : double.NaN;
        Volatile.Write(ref rms, Math.Sqrt(errors / (bins * shape.Outputs)));
    }

    private double Total(int column)
    {
        var total = 0.0;
        foreach (var block in blocks)
        {
            total += block[column];
        }

        return total;
    }
}
