using Betz.Decoders.Backprop;
using Betz.Decoders.Networks;
using Betz.Settings;

namespace Betz.Decoders.Reward;

/// <summary>Zhou and Basu's network: feed-forward spiking layers, and a leaky score for each class of each axis.</summary>
internal record DsnnOptions : BpttSnnOptions
{
    public DsnnOptions() => (Hidden, Rate) = ([65, 40], 0.01);

    [Setting("Neurons in each hidden layer; 0 for no layer.", Max = 16384)]
    public override IReadOnlyList<int> Hidden { get; init; } = [];

    [Setting("Classes on each axis.", Min = 2, Max = 256)]
    public int Classes { get; init; } = 4;

    [Setting("Whether the classes are equally wide or equally common in the training targets.")]
    public ClassSpacing Spacing { get; init; } = ClassSpacing.Even;

    [Setting("Share of the training targets at each end that is left out of the range that even classes divide.", Max = 0.4)]
    public double Trim { get; init; } = 0.01;

    protected override bool Recurrent => false;

    public override IDecoder Create(DecoderContext context)
    {
        var grid = new ClassGrid(context.State, context.Outputs, Classes, Spacing, Trim);
        var plan = Plan(context) with { Loss = new ClassLoss(grid.ClassOf) };
        return Around(Build(context, [.. Hidden.Where(units => units > 0)], context.Outputs * Classes, plan), grid, context);
    }

    protected virtual ClassDecoder Around(NetworkDecoder network, ClassGrid grid, DecoderContext context) => new(network, grid);
}
