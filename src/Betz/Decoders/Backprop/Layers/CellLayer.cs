using Betz.Decoders.Backprop.Cells;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>The weights and the state around a <see cref="Cells.Cell"/>: every dense, gated or spiking layer.</summary>
internal sealed class CellLayer : ILayer
{
    private readonly CellStep stream;

    public CellLayer(string name, Cell cell, int inputs, int units, DecoderState state, Rng random)
    {
        (Cell, Width) = (cell, units);
        Inputs = [.. cell.Inputs.Select(connection => Connect("weights", connection, inputs))];
        Feedback = [.. cell.Feedback.Select(connection => Connect("feedback", connection, units))];
        var memory = Row("memory", cell.HasMemory ? StateRole.Activity : StateRole.Scratch);
        var drives = Enumerable.Range(0, Parameters.Max(synapses => synapses.Drive) + 1);
        stream = new CellStep(
            [.. drives.Select(drive => Row($"drive{drive}", StateRole.Scratch).Matrix)],
            First: 0,
            Row("earlier", StateRole.Scratch),
            Row("output", StateRole.Activity),
            memory,
            memory);

        RowBlock Row(string buffer, StateRole role) => new(state.Matrix($"{name}.{buffer}", 1, units, role));

        Synapses Connect(string kind, Connection connection, int sources)
        {
            var rows = sources + (connection.Biased ? 1 : 0);
            var weights = state.Matrix($"{name}.{connection.Name}_{kind}", rows, units, StateRole.Weights);
            random.FillUniform(weights, 1 / Math.Sqrt(sources));
            for (var unit = 0; connection.Biased && unit < units; unit++)
            {
                weights[sources, unit] += cell.InitialBias(connection.Drive, random);
            }

            return new Synapses(weights, sources, connection.Drive);
        }
    }

    public Cell Cell { get; }

    public int Width { get; }

    public int Drives => stream.Drives.Length;

    public Synapses[] Inputs { get; }

    public Synapses[] Feedback { get; }

    public IEnumerable<Synapses> Parameters => Inputs.Concat(Feedback);

    public ReadOnlySpan<float> Step(ReadOnlySpan<float> input)
    {
        stream.Output.Values.CopyTo(stream.EarlierOutput.Values);
        foreach (var drive in stream.Drives)
        {
            drive.Values.Clear();
        }

        foreach (var synapses in Inputs)
        {
            synapses.AddTo(input, stream.Drives[synapses.Drive].Values);
        }

        foreach (var synapses in Feedback)
        {
            synapses.AddTo(stream.EarlierOutput.Row(0), stream.Drives[synapses.Drive].Values);
        }

        Cell.Forward(stream);
        return stream.Output.Row(0);
    }

    public ReadOnlySpan<float> Show(IActivityObserver observer, ReadOnlySpan<float> input)
    {
        foreach (var synapses in Inputs)
        {
            observer.Synapses(synapses.Weights, input);
        }

        foreach (var synapses in Feedback)
        {
            observer.Synapses(synapses.Weights, stream.EarlierOutput.Row(0));
        }

        Cell.Show(observer, stream.Output.Row(0));
        return stream.Output.Row(0);
    }

    public ILayerPass CreatePass(BatchShape shape, Gradients gradients) => new CellPass(this, shape, gradients);
}
