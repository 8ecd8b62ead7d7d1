using Betz.Decoders.Backprop;
using Betz.Decoders.Backprop.Cells;
using Betz.Decoders.Networks;
using Betz.Neurons;
using Betz.Numerics;
using Betz.Settings;

namespace Betz.Decoders.Hybrid;

internal enum Precision
{
    Single,
    Half,
    Fixed,
}

internal enum Merge
{
    Input,
    BeforeLif,
    AfterLif,
}

/// <summary>Temporal convolutions, recurrent spiking layers and interpolation (Krausse et al. 2025).</summary>
internal sealed record HybridOptions : NetworkOptions
{
    /// <summary>The bin width that the published sizes are meant for.</summary>
    public const double UsualBinSeconds = 0.004;

    /// <summary>Minutes even at 4 ms. Longer kernels would fill the memory before any recording could refuse them.</summary>
    private const int LongestField = 100_000;

    private static readonly TimeSpan UsualSequence = TimeSpan.FromSeconds(2);

    public HybridOptions()
    {
        (Hidden, Rate, WeightDecay, Batch, Repeats) = ([56, 56], 4e-3, 0.1, 8, 4);
        (Dropout, InputDropout, ChannelDropout) = (0.1, 0.2, 0.1);
        (Sequence, Warmup, Passes) = (UsualSequence, TimeSpan.FromMilliseconds(300), new(Epochs: 40, Patience: 10));
    }

    public static HybridOptions Rtnet { get; } = new();

    public static HybridOptions Srtnet { get; } =
        new() { Precision = Precision.Fixed, SpikePenalty = 2.87e-3, WeightPenalty = 1.71e-6 };

    public static HybridOptions Bmnet { get; } =
        new() { Kernel = 31, Blocks = 3, Batch = 4, Repeats = 3, Passes = new(Epochs: 25, Patience: 5) };

    [Setting("Length of the first kernel in bins; it doubles from block to block.", Min = 1, Max = 4096)]
    public int Kernel { get; init; } = 9;

    [Setting("Blocks of convolution and pooling; each halves the output rate.", Min = 1, Max = 8)]
    public int Blocks { get; init; } = 2;

    [Setting("Output channels of each convolution.", Min = 1, Max = 4096)]
    public int Filters { get; init; } = 40;

    [Setting("Where two groups of channels, such as M1 and S1, come together.")]
    public Merge Merge { get; init; }

    [Setting("Channels in the first group, which come first; 0 for half of them.", Max = 1e6)]
    public int FirstGroup { get; init; }

    [Setting("Number format; fixed is 1-7 for weights and 1-4 for buffers.")]
    public Precision Precision { get; init; } = Precision.Half;

    [Setting("Share of each weight matrix, the smallest, that is held at zero.", Max = 0.99)]
    public double Prune { get; init; }

    [Setting("Weight in the loss of each LIF layer's spikes per neuron and keypoint.", Max = 1000)]
    public double SpikePenalty { get; init; }

    [Setting("Weight in the loss of the sum of absolute weights.", Max = 1)]
    public double WeightPenalty { get; init; }

    [Setting("Time constant with which a kernel's gradient is smoothed along its taps; 0 for none.", Max = 3600)]
    public TimeSpan KernelSmoothing { get; init; } = TimeSpan.FromMilliseconds(30);

    [Setting("Time constant of the membranes.", Max = 3600)]
    public TimeSpan MembraneTau { get; init; } = TimeSpan.FromMilliseconds(80);

    [Setting("Time constant of the readout.", Max = 3600)]
    public TimeSpan OutputTau { get; init; } = TimeSpan.FromMilliseconds(100);

    [Setting("Potential above which a neuron fires.", Min = 0.001, Max = 1000)]
    public double Threshold { get; init; } = 0.5;

    [Setting("Steepness of the fast-sigmoid surrogate.", Max = 1000)]
    public double SurrogateSlope { get; init; } = 3;

    [Setting("Standardise each channel; otherwise the network sees the counts, and skips the zeros.")]
    public bool Standardise { get; init; }

    public override InputScaling InputScaling => Standardise ? InputScaling.Standardised : InputScaling.Raw;

    public HybridGeometry Geometry => new(Kernel, Blocks);

    public (NumberFormat Weights, NumberFormat Buffers) Formats => Precision switch
    {
        Precision.Fixed => (NumberFormat.Fixed(7), NumberFormat.Fixed(4)),
        Precision.Half => (NumberFormat.Half, NumberFormat.Half),
        _ => (NumberFormat.Single, NumberFormat.Single),
    };

    public override DecoderTiming TimingAt(double binSeconds) =>
        new(Geometry.ReceptiveField, Geometry.LatencyBins, Geometry.Stride, binSeconds);

    public override void Validate()
    {
        base.Validate();
        if (Geometry.ReceptiveField > LongestField)
        {
            throw new InvalidInputException(
                $"The kernels span {Geometry.ReceptiveField} bins, and the limit is {LongestField}. " +
                "Lower 'kernel' or 'blocks' with `Set`.");
        }
    }

    public override void RequireStretch(int longestBins, double binSeconds)
    {
        var (field, sequence) = (Geometry.ReceptiveField, BinTiming.BinsIn(Sequence, binSeconds));
        var available = $"the longest unbroken stretch of the training part has {Bins(longestBins)}";
        if (field > longestBins)
        {
            throw new InvalidInputException(
                $"The kernels span {Bins(field)}, but {available}. Lower 'kernel' or 'blocks' with `Set`, or use narrower bins.");
        }

        // The usual sequence is cut to fit short trials; one that the user chose is not.
        if (Sequence != UsualSequence && sequence > longestBins)
        {
            throw new InvalidInputException($"'sequence' is {Bins(sequence)}, but {available}. Shorten it with `Set`.");
        }

        string Bins(int count) => $"{count} bins ({Duration.Format(count * binSeconds)})";
    }

    public override IDecoder Create(DecoderContext context)
    {
        var perKeypoint = context with { BinSeconds = context.BinSeconds * Geometry.Stride };
        var network = new HybridNetwork(this, context, HiddenCell(0, perKeypoint), new ReadoutCell(perKeypoint.Decay(OutputTau)));
        return new HybridDecoder(this, network, Plan(context), context);
    }

    protected override Cell HiddenCell(int layer, DecoderContext context) =>
        new RoundedLifCell(new Lif(context.Decay(MembraneTau), (float)Threshold), (float)SurrogateSlope, Formats.Buffers);

    // The buffers must fill before the neurons can settle.
    protected override BackpropPlan Plan(DecoderContext context)
    {
        var (plan, field) = (base.Plan(context), Geometry.ReceptiveField);
        return plan with { Steps = plan.Steps + field, WarmupSteps = plan.WarmupSteps + field };
    }
}
