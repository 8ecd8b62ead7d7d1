using System.Numerics.Tensors;
using Betz.Decoders;
using Betz.Models;
using Betz.Numerics;
using Betz.State;

namespace Betz.Evaluation;

/// <summary>The cost of prediction as NeuroBench defines it (Yik et al. 2025). Operations are means per bin.</summary>
internal sealed record Cost(
    long FootprintBytes, double ConnectionSparsity, double ActivationSparsity, double DenseOps, double Macs, double Acs);

/// <summary>Counts what a model's predictions do, one bin at a time.</summary>
internal sealed class CostMeter(Model model) : IActivityObserver
{
    // Non-zero weights per row. They are counted when a matrix is first seen: learning changes values, hardly ever zeros.
    private readonly Dictionary<Matrix, int[]> fanOuts = [];
    private long bins, connections, liveConnections, dense, macs, acs, neuronOutputs, activeOutputs;

    /// <summary>Counts the model's last prediction.</summary>
    public void Count()
    {
        bins++;
        (model.Decoder as IObservableDecoder)?.Show(this);
    }

    public Cost ToCost() => new(
        (model.Decoder as IObservableDecoder)?.PackedBytes ?? model.WeightBytes + model.Decoder.State.BytesOf(StateRole.Activity),
        connections > 0 ? 1 - ((double)liveConnections / connections) : 0,
        neuronOutputs > 0 ? 1 - ((double)activeOutputs / neuronOutputs) : 0,
        (double)dense / bins,
        (double)macs / bins,
        (double)acs / bins);

    public void Synapses(Matrix weights, ReadOnlySpan<float> input)
    {
        var fanOut = FanOut(weights, input.Length);
        var effective = 0L;
        for (var row = 0; row < input.Length; row++)
        {
            effective += input[row] != 0 ? fanOut[row] : 0;
        }

        dense += (long)input.Length * weights.Columns;
        (Work.Survey(input).OnlyUnits ? ref acs : ref macs) += effective;
    }

    public void Spikes(ReadOnlySpan<float> counts) => Activations(counts);

    public void Activations(ReadOnlySpan<float> values)
    {
        neuronOutputs += values.Length;
        activeOutputs += Work.Survey(values).Active;
    }

    public void Integrators(int count) => neuronOutputs += count;

    private int[] FanOut(Matrix weights, int rows)
    {
        if (!fanOuts.TryGetValue(weights, out var fanOut))
        {
            fanOuts[weights] = fanOut = [.. Enumerable.Range(0, rows).Select(row => Work.Survey(weights.Row(row)).Active)];
            connections += (long)rows * weights.Columns;
            liveConnections += TensorPrimitives.Sum<int>(fanOut);
        }

        return fanOut;
    }
}
