using System.Numerics.Tensors;
using Betz.Decoders.Backprop.Layers;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Backprop;

/// <summary>Truncated backpropagation through time over any stack of layers.</summary>
internal static class BackpropTrainer
{
    /// <summary>Enough rows for a fast matrix product. It is fixed, because the order of the sums depends on it.</summary>
    private const int ShardSequences = 16;

    /// <summary>Per pass, so that a short recording is not stopped before it has been learned.</summary>
    private const int FewestUpdates = 8;

    /// <summary>About how many copies of a layer's output a pass keeps.</summary>
    private const int BuffersPerLayer = 4;

    /// <summary>Goes on from the layers' weights. At each pause, they hold the averaged weights.</summary>
    public static IEnumerable<int> Fit(IReadOnlyList<ILayer> layers, BackpropPlan plan, TrainingSet data, int passes, Rng random)
    {
        var sampler = new SequenceSampler(data.Train, plan.Steps, plan.WarmupSteps);
        var channels = data.Train[0].Channels;
        RequireRoom((double)plan.Batch * sampler.Steps * (channels + layers.Sum(layer => (double)layer.Width)));
        Synapses[] parameters = [.. layers.SelectMany(layer => layer.Parameters)];
        Shard[] shards =
        [
            .. Enumerable.Range(0, plan.Batch).Chunk(ShardSequences)
                .Select(part => new Shard(layers, new(sampler.Steps, part.Length), channels, (long)random.NextBits())),
        ];
        var (adam, average) = (new Adam(parameters, plan.Adam), new WeightAverage(parameters, plan.Averaging));
        var updates = Math.Max(FewestUpdates, Math.Ceiling(plan.Repeats * sampler.ValidBins / plan.Batch / sampler.Steps));
        var free = plan.Rule is null ? null : new FreeWeights(parameters, plan.Rule);
        var threads = new ParallelOptions { MaxDegreeOfParallelism = data.Threads };
        for (var pass = 1; pass <= passes; pass++)
        {
            for (var update = 0; update < updates; update++)
            {
                free?.Constrain();
                Parallel.For(0, shards.Length, threads, i => shards[i].Run(sampler, plan.Loss));
                free?.Restore();
                var (gradients, bins) = (SumInOrder(shards, parameters), shards.Sum(shard => shard.Bins));
                plan.Rule?.Regularise(gradients, bins);
                adam.Update(gradients, 1.0 / bins);
                average.Include();
            }

            average.Swap();
            free?.Constrain();
            yield return pass;
            if (pass < passes)
            {
                free?.Restore();
                average.Swap();
            }
        }
    }

    private static Gradients SumInOrder(Shard[] shards, Synapses[] parameters)
    {
        var total = shards[0].Gradients;
        foreach (var shard in shards.Skip(1))
        {
            foreach (var parameter in parameters)
            {
                TensorPrimitives.Add(total[parameter].Values, shard.Gradients[parameter].Values, total[parameter].Values);
            }
        }

        return total;
    }

    private static void RequireRoom(double valuesPerBatch)
    {
        if (valuesPerBatch * BuffersPerLayer * sizeof(float) is > DecoderState.MostBytes and var bytes)
        {
            throw new InvalidInputException(
                $"One batch would take about {bytes / 1e9:F0} GB. Lower 'batch' or 'sequence' with `Set`, or use wider bins.");
        }
    }
}
