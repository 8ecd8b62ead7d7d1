using System.Numerics.Tensors;
using Betz.Decoders.Networks;
using Betz.State;

namespace Betz.Decoders.Reward;

/// <summary>A pretrained network that scores each class of each axis, and outputs the value of the best.</summary>
internal class ClassDecoder(NetworkDecoder network, ClassGrid grid) : IOfflineLearner, IObservableDecoder
{
    private readonly float[] scores = network.State.Array<float>("scores", grid.Axes * grid.Classes, StateRole.Activity);

    public DecoderState State => network.State;

    public NetworkDecoder Network => network;

    protected ClassGrid Grid => grid;

    public virtual void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        network.Predict(input, scores);
        for (var axis = 0; axis < output.Length; axis++)
        {
            output[axis] = grid.Value(axis, Choose(axis));
        }
    }

    public IEnumerable<int> Fit(TrainingSet data, int passes)
    {
        grid.Fit(data.Train);
        return network.Fit(data, passes);
    }

    public void Show(IActivityObserver observer) => network.Show(observer);

    protected ReadOnlySpan<float> Scores(int axis) => scores.AsSpan(axis * grid.Classes, grid.Classes);

    protected virtual int Choose(int axis) => TensorPrimitives.IndexOfMax(Scores(axis));
}
