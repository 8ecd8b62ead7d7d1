using Betz.Decoders.Backprop;
using Betz.Decoders.Backprop.Cells;
using Betz.Decoders.Backprop.Layers;
using Betz.Decoders.Graph;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Networks;

/// <summary>A stack of layers that is trained by backpropagation and then runs bin by bin.</summary>
internal sealed class NetworkDecoder(IReadOnlyList<ILayer> layers, BackpropPlan plan, DecoderContext context, Rng random)
    : IOfflineLearner, IObservableDecoder, IGraphSource
{
    private readonly Chain chain = new([.. layers]);
    private readonly float[] lastInput = context.State.Array<float>("input", context.Channels, StateRole.Scratch);

    public DecoderState State { get; } = context.State;

    public IReadOnlyList<ILayer> Layers => layers;

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        input.CopyTo(lastInput);
        chain.Step(input).CopyTo(output);
    }

    public IEnumerable<int> Fit(TrainingSet data, int passes) => BackpropTrainer.Fit(layers, plan, data, passes, random);

    public void Describe(GraphBuilder graph)
    {
        foreach (var layer in layers.Where(layer => layer is not Dropout))
        {
            switch (layer)
            {
                case CellLayer { Cell: LifCell cell } spiking:
                    graph.AddSpiking(spiking.Inputs[0].Weights, spiking.Feedback.FirstOrDefault()?.Weights, cell.Neurons);
                    break;
                case CellLayer { Cell: ReadoutCell cell } readout:
                    graph.AddIntegrating(readout.Inputs[0].Weights, cell.Decay, gain: 1 - cell.Decay);
                    break;
                default:
                    throw GraphBuilder.Inexpressible("its units are gated or rectified, and NIR has no such nodes");
            }
        }
    }

    public void Show(IActivityObserver observer) => chain.Show(observer, lastInput);
}
