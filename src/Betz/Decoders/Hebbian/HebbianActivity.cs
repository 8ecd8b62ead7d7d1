using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Hebbian;

/// <summary>What the network remembers of one stream of bins. Each buffer is one padded row.</summary>
internal sealed class HebbianActivity
{
    private readonly List<Matrix> buffers = [];

    public HebbianActivity(HebbianOptions options, DecoderContext context, string name, StateRole role)
    {
        var (first, second) = (options.Hidden[0], options.Hidden[1]);
        Input = Add("input", context.Channels);
        FirstMembranes = Add("first_membranes", first);
        FirstSpikes = Add("first_spikes", first);
        EarlierSpikes = Add("earlier_spikes", first);
        SecondMembranes = Add("second_membranes", second);
        SecondSpikes = Add("second_spikes", second);
        Output = Add("output", context.Outputs);
        if (options.Factorised)
        {
            InputTraces = Add("input_traces", context.Channels, rows: 2);
            EarlierTraces = Add("earlier_traces", first, rows: 2);
            FirstTraces = Add("first_traces", first, rows: 2);
            SecondTraces = Add("second_traces", second, rows: 2);
        }

        Matrix Add(string buffer, int units, int rows = 1)
        {
            buffers.Add(context.State.Matrix($"{name}.{buffer}", rows, units, role));
            return buffers[^1];
        }
    }

    public Matrix Input { get; }

    public Matrix FirstMembranes { get; }

    public Matrix FirstSpikes { get; }

    /// <summary>The first layer's spikes of the bin before, which the recurrent weights read.</summary>
    public Matrix EarlierSpikes { get; }

    public Matrix SecondMembranes { get; }

    public Matrix SecondSpikes { get; }

    public Matrix Output { get; }

    // With factorised traces only: a fast row and a slow row for each presynaptic population.
    public Matrix? InputTraces { get; }

    public Matrix? EarlierTraces { get; }

    public Matrix? FirstTraces { get; }

    public Matrix? SecondTraces { get; }

    public void Clear() => buffers.ForEach(static buffer => buffer.Values.Clear());
}
