using System.Numerics.Tensors;
using Betz.Decoders.Backprop;
using Betz.Decoders.Backprop.Layers;
using Betz.Decoders.Networks;
using Betz.State;

namespace Betz.Decoders.Hybrid;

/// <summary>A centred kernel is a causal one that answers late, so the network is taught with delayed targets.</summary>
internal sealed class HybridDecoder(HybridOptions options, HybridNetwork parts, BackpropPlan plan, DecoderContext context)
    : IOfflineLearner, IObservableDecoder
{
    private readonly NetworkDecoder network = new(parts.Layers, plan, context, parts.Random);

    public DecoderState State => network.State;

    public IReadOnlyList<ILayer> Layers => network.Layers;

    public long? PackedBytes => (State.Saved.Sum(buffer => (long)buffer.ByteLength / sizeof(float) * BitsOf(buffer)) + 7) / 8;

    public int? SpikingLayers => options.Hidden.Count * (options.Merge == Merge.AfterLif ? 2 : 1);

    public void Predict(ReadOnlySpan<float> input, Span<float> output) => network.Predict(input, output);

    public void Show(IActivityObserver observer) => network.Show(observer);

    public IEnumerable<int> Fit(TrainingSet data, int passes)
    {
        options.RequireStretch(data.Train.Max(stretch => stretch.Bins), context.BinSeconds);
        var mean = MeanInput(data.Train);
        var delayed = data with { Train = [.. data.Train.Select(stretch => Delayed(stretch, mean))], Validation = [] };
        var rule = new InputCentring(
            [.. parts.Entries.Select(entry => (entry.Kernel, mean[entry.Channels]))], parts.Compression);
        rule.Begin();
        return BackpropTrainer.Fit(Layers, plan with { Rule = rule }, delayed, passes, parts.Random);
    }

    private static float[] MeanInput(IReadOnlyList<Stretch> stretches)
    {
        var (mean, share) = (new float[stretches[0].Channels], 1f / stretches.Sum(stretch => stretch.Bins));
        foreach (var stretch in stretches)
        {
            for (var bin = 0; bin < stretch.Bins; bin++)
            {
                TensorPrimitives.MultiplyAdd(stretch.Input(bin), share, mean, mean);
            }
        }

        return mean;
    }

    /// <summary>The last targets fall due after the end, where the inputs are missing and count as their means.</summary>
    private Stretch Delayed(Stretch stretch, float[] mean)
    {
        var latency = options.Geometry.LatencyBins;
        return new Stretch(
            [.. stretch.Inputs, .. Enumerable.Repeat(mean, latency).SelectMany(bin => bin)],
            [.. new float[latency * stretch.Outputs], .. stretch.Targets],
            [.. new bool[latency], .. stretch.Valid]);
    }

    // The readout, the keypoints and the counters are not rounded: targets do not stay within two deviations.
    private int BitsOf(StateBuffer buffer) => buffer.Role switch
    {
        StateRole.Weights => options.Formats.Weights.Bits,
        StateRole.Learning => 0,
        _ when buffer.Name.Split('.') is ["readout" or "keypoints", _] or [.., "waiting"] => 32,
        _ => options.Formats.Buffers.Bits,
    };
}
