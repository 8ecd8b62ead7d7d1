using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders;

/// <summary>A ring of recent bins, read as taps that each sum neighbouring bins.</summary>
internal sealed class TapHistory
{
    private readonly Matrix history;
    private readonly int[] newest;

    /// <summary>Pools about so many bins into about so many taps of equal width.</summary>
    public TapHistory(int bins, int taps, int inputs, DecoderState state)
    {
        BinsPerTap = Math.Max(1, (int)Math.Round((double)bins / taps));
        taps = Math.Max(1, (int)Math.Round((double)bins / BinsPerTap));
        history = state.Matrix("history", taps * BinsPerTap, inputs, StateRole.Activity);
        newest = state.Indices("newest", 1, history.Rows, StateRole.Activity);
    }

    public int BinsPerTap { get; }

    public int Bins => history.Rows;

    public int Inputs => history.Columns;

    /// <summary>The values in all taps together.</summary>
    public int Width => Bins / BinsPerTap * Inputs;

    /// <summary>Takes in a bin, and writes the taps side by side, newest first.</summary>
    public void Advance(ReadOnlySpan<float> input, Span<float> taps)
    {
        newest[0] = (newest[0] + 1) % Bins;
        input.CopyTo(history.Row(newest[0]));
        taps.Clear();
        for (var age = 0; age < Bins; age++)
        {
            var tap = TapOf(taps, age);
            TensorPrimitives.Add(tap, history.Row((newest[0] - age + Bins) % Bins), tap);
        }
    }

    /// <summary>The tap that holds the bin of this age.</summary>
    public Span<float> TapOf(Span<float> taps, int age) => taps.Slice(age / BinsPerTap * Inputs, Inputs);
}
