using Betz.Models;
using Betz.Numerics;

namespace Betz.Health;

/// <summary>Compares each window's error with the lowest level that the decoder has held.</summary>
internal sealed class ErrorGauge(TargetScaler scaler, int outputs)
{
    private const int FewestLabels = 100, WindowsToSettle = 3;

    /// <summary>Is added to the best level, so that a nearly perfect decoder may double its error unremarked.</summary>
    private const double Allowance = 0.05;

    private readonly float[] wanted = new float[outputs], given = new float[outputs];
    private double error, power, usual, best = double.NaN;
    private long labels, windows;

    public void Observe(ReadOnlySpan<float> target, ReadOnlySpan<float> prediction)
    {
        if (target.IsEmpty || !scaler.Scale(target, wanted))
        {
            return;
        }

        scaler.Scale(prediction, given);
        var finite = Finite.All(prediction);
        labels++;
        for (var o = 0; o < outputs; o++)
        {
            // Vigorous movement has large errors without anything being wrong, and rest has small targets.
            error += finite ? (wanted[o] - given[o]) * (wanted[o] - given[o]) : 1e6;
            power += (wanted[o] * wanted[o]) + 0.5;
        }
    }

    /// <summary>
    /// The window's error as a multiple of the best level. Null while labels are too few; they then carry over.
    /// </summary>
    public Reading? CloseWindow()
    {
        if (labels < FewestLabels)
        {
            return null;
        }

        var level = error / power;
        var reading = new Reading(level / (best + Allowance));
        (error, power, labels) = (0, 0, 0);
        usual += (level - usual) / Math.Min(++windows, 2 * WindowsToSettle);
        best = windows < WindowsToSettle || best < usual ? best : usual;
        return reading;
    }
}
