using Betz.Backprop;
using Betz.Backprop.Layers;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Networks;

/// <summary>A stack of layers that is trained by backpropagation and then runs bin by bin.</summary>
internal sealed class NetworkDecoder(IReadOnlyList<ILayer> stack, BackpropPlan plan, DecoderContext context, Rng random)
    : IOfflineLearner, IObservableDecoder
{
    private readonly ILayer[] layers = [.. stack];
    private readonly float[] lastInput = context.State.Array<float>("input", context.Channels, StateRole.Scratch);

    public DecoderState State { get; } = context.State;

    public IReadOnlyList<ILayer> Layers => layers;

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        input.CopyTo(lastInput);
        foreach (var layer in layers)
        {
            input = layer.Step(input);
        }

        input.CopyTo(output);
    }

    public IEnumerable<int> Fit(TrainingSet data, int passes) => BackpropTrainer.Fit(layers, plan, data, passes, random);

    public void Show(IActivityObserver observer)
    {
        ReadOnlySpan<float> values = lastInput;
        foreach (var layer in layers)
        {
            values = layer.Show(observer, values);
        }
    }
}
