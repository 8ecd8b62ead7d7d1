using Betz.Decoders.Backprop;
using Betz.Decoders.Backprop.Cells;
using Betz.Decoders.Backprop.Layers;
using Betz.Settings;
using DropoutLayer = Betz.Decoders.Backprop.Layers.Dropout;

namespace Betz.Decoders.Networks;

internal enum Optimiser
{
    Adam,
    Adamw,
}

/// <summary>What all backpropagated networks share: dropout around hidden layers, a readout, and the trainer.</summary>
internal abstract record NetworkOptions : DecoderOptions
{
    [Setting("Units in each hidden layer.", Min = 1, Max = 16384)]
    public virtual IReadOnlyList<int> Hidden { get; init; } = [128];

    [Setting("Whether weight decay joins the gradient (adam) or acts apart from it (adamw).")]
    public Optimiser Optimiser { get; init; } = Optimiser.Adamw;

    [Setting("Learning rate.", Max = 1)]
    public double Rate { get; init; } = 4e-3;

    [Setting("Weight decay.", Max = 100)]
    public double WeightDecay { get; init; } = 0.7;

    [Setting("Norm to which a larger gradient is cut; 0 for none.")]
    public double Clip { get; init; } = 1;

    [Setting("Share of each hidden layer's outputs that is dropped in training.", Max = 0.95)]
    public double Dropout { get; init; } = 0.15;

    [Setting("Share of the inputs that is dropped at each bin in training.", Max = 0.95)]
    public double InputDropout { get; init; } = 0.1;

    [Setting("Share of the channels that is dropped for a whole training sequence.", Max = 0.95)]
    public double ChannelDropout { get; init; } = 0.1;

    [Setting("Length of a training sequence, where gradients are truncated.", Min = 1e-6)]
    public TimeSpan Sequence { get; init; } = TimeSpan.FromSeconds(2.5);

    [Setting("Start of a sequence that carries no loss, while the state settles.")]
    public TimeSpan Warmup { get; init; } = TimeSpan.FromMilliseconds(500);

    [Setting("Sequences per update.", Min = 1, Max = 4096)]
    public int Batch { get; init; } = 32;

    [Setting("How often a pass draws each training bin, on average.", Min = 0.01, Max = 1000)]
    public double Repeats { get; init; } = 4;

    [Setting("The model is a mean of the weights over about this last share of the updates; 0 for none.", Max = 1)]
    public double Averaging { get; init; } = 0.15;

    /// <summary>How long training goes on; the paper's presets have their own.</summary>
    public TrainingSchedule Passes { get; init; } = new(Epochs: 40, Patience: 5);

    public override TrainingSchedule Schedule => Passes;

    public override string RateKey => "rate";

    public override void Validate()
    {
        if (Warmup >= Sequence)
        {
            throw new InvalidInputException(
                $"'warmup' ({Duration.Format(Warmup)}) leaves nothing of 'sequence' ({Duration.Format(Sequence)}). " +
                "Shorten the first or lengthen the second.");
        }
    }

    public override IDecoder Create(DecoderContext context) => Build(context, Hidden, context.Outputs, Plan(context));

    protected NetworkDecoder Build(DecoderContext context, IReadOnlyList<int> hidden, int outputs, BackpropPlan plan)
    {
        var random = context.State.Rng("random", context.Seed);
        var features = Features(context);
        var width = features.LastOrDefault()?.Width ?? context.Channels;
        List<ILayer> layers =
        [
            .. DropoutLayer.Of(context.Channels, ChannelDropout, perSequence: true),
            .. features,
            .. DropoutLayer.Of(width, InputDropout),
        ];
        for (var layer = 0; layer < hidden.Count; layer++)
        {
            var cell = HiddenCell(layer, context);
            layers.Add(new CellLayer($"hidden{layer + 1}", cell, width, hidden[layer], context.State, random));
            width = hidden[layer];
            layers.AddRange(DropoutLayer.Of(width, Dropout));
        }

        layers.Add(new CellLayer("readout", Readout(context), width, outputs, context.State, random));
        return new NetworkDecoder(layers, plan, context, random);
    }

    protected abstract Cell HiddenCell(int layer, DecoderContext context);

    protected virtual Cell Readout(DecoderContext context) => new ReadoutCell();

    /// <summary>What comes between the channels and the first hidden layer.</summary>
    protected virtual ILayer[] Features(DecoderContext context) => [];

    protected virtual BackpropPlan Plan(DecoderContext context) => new(
        context.BinsIn(Sequence),
        Warmup > TimeSpan.Zero ? context.BinsIn(Warmup) : 0,
        Batch,
        Repeats,
        Averaging,
        new AdamSettings(Rate, WeightDecay, Optimiser == Optimiser.Adamw, Clip));
}
