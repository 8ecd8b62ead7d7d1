using Betz.Decoders.Backprop.Cells;
using Betz.Decoders.Backprop.Layers;
using Betz.Numerics;

namespace Betz.Decoders.Hybrid;

/// <summary>Lays out the layers of a hybrid network.</summary>
internal sealed class HybridNetwork
{
    /// <summary>Adam moves all weights alike, so a kernel with more inputs than this takes smaller steps in proportion.</summary>
    private const double FullPaceInputs = 128;

    /// <summary>About the spread of a count in a narrow bin.</summary>
    private const double CountSize = 0.25;

    private readonly HybridOptions options;
    private readonly DecoderContext context;
    private readonly Cell neurons;
    private readonly List<(ConvolutionBlock Block, float Decay)> kernels = [];

    public HybridNetwork(HybridOptions options, DecoderContext context, Cell neurons, Cell readout)
    {
        (this.options, this.context, this.neurons) = (options, context, neurons);
        Random = context.State.Rng("random", context.Seed);
        ILayer front = options.Merge == Merge.Input ? Branch("", 0, context.Channels) : TwoBranches();
        List<ILayer> layers = [front, .. options.Merge == Merge.AfterLif ? [] : Spiking("", front.Width)];
        layers.Add(new CellLayer("readout", readout, layers[^1].Width, context.Outputs, context.State, Random));
        Layers =
        [
            .. Dropout.Of(context.Channels, options.ChannelDropout, perSequence: true),
            .. Dropout.Of(context.Channels, options.InputDropout),
            new Interpolation(new Chain([.. layers]), options.Geometry.Stride, context.State),
        ];
        Compression = new([.. Layers[^1].Parameters], options.Formats.Weights, options.WeightPenalty, options.Prune)
        {
            Smoothed = kernels,
        };
    }

    public Rng Random { get; }

    public IReadOnlyList<ILayer> Layers { get; }

    public Compression Compression { get; }

    /// <summary>The first kernel of each branch, and the channels that it reads.</summary>
    public List<(Synapses Kernel, Range Channels)> Entries { get; } = [];

    private Branches TwoBranches()
    {
        var (channels, first) = (context.Channels, options.FirstGroup > 0 ? options.FirstGroup : context.Channels / 2);
        return first > 0 && first < channels
            ? new Branches(Branch("first.", 0, first), Branch("second.", first, channels), first, channels, context.State)
            : throw new InvalidInputException(
                $"Two branches need a channel each, but the first would take {first} of {channels}. " +
                "Change 'first_group', or use `Set: merge=input`.");
    }

    private Chain Branch(string prefix, int start, int end)
    {
        var (layers, width) = (new List<ILayer>(), end - start);
        for (var i = 0; i < options.Blocks; i++, width = options.Filters)
        {
            var block = new ConvolutionBlock(
                $"{prefix}block{i + 1}", options.Geometry.Size(i), width, options.Filters, options.Formats.Buffers,
                context.State, Random);
            var drivers = block.Synapses.Inputs * (i == 0 && !options.Standardise ? CountSize : 1);
            block.Synapses.Pace = Math.Min(1, FullPaceInputs / drivers);
            var decay = context.Decay(options.KernelSmoothing / (1 << i));
            block.SmoothTaps(block.Synapses.Weights, decay);
            kernels.Add((block, decay));
            layers.AddRange([block, .. Dropout.Of(block.Width, options.Dropout)]);
        }

        Entries.Add((layers[0].Parameters.Single(), start..end));
        return new Chain([.. layers, .. options.Merge == Merge.AfterLif ? Spiking(prefix, width) : []]);
    }

    private List<ILayer> Spiking(string prefix, int width)
    {
        var layers = new List<ILayer>();
        for (var i = 0; i < options.Hidden.Count; width = options.Hidden[i++])
        {
            var units = options.Hidden[i];
            layers.Add(new CellLayer($"{prefix}hidden{i + 1}", neurons, width, units, context.State, Random));

            // The loss is a mean over bins, and a keypoint stands for several.
            layers.Add(new ActivityPenalty(units, (float)(options.SpikePenalty * options.Geometry.Stride / units)));
            layers.AddRange(Dropout.Of(units, options.Dropout));
        }

        return layers;
    }
}
