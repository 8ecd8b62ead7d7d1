using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Kalman;

/// <summary>
/// A Kalman filter whose state begins with the output. The gain does not depend on the data: its limit is stored.
/// </summary>
internal sealed class KalmanDecoder(KalmanOptions options, DecoderContext context, int states)
    : IOfflineLearner, IObservableDecoder
{
    private readonly Matrix gain = context.State.Matrix("gain", context.Channels, states, StateRole.Weights);
    private readonly Matrix transition = context.State.Matrix("transition", states, states, StateRole.Weights);
    private readonly float[] estimate = context.State.Array<float>("estimate", states, StateRole.Activity);
    private readonly float[] previous = context.State.Array<float>("previous", states, StateRole.Scratch);
    private readonly float[] observed = context.State.Array<float>("observed", context.Channels, StateRole.Scratch);
    private readonly float[] sum = context.State.Array<float>("sum", Matrix.Padded(states), StateRole.Scratch);

    public DecoderState State => context.State;

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        input.CopyTo(observed);
        estimate.CopyTo(previous, 0);
        Array.Clear(sum);
        Kernels.AddRows(transition, previous, sum);
        Kernels.AddRows(gain, observed, sum);
        sum.AsSpan(0, states).CopyTo(estimate);
        estimate.AsSpan(0, output.Length).CopyTo(output);
    }

    public IEnumerable<int> Fit(TrainingSet data, int passes)
    {
        var (fittedTransition, fittedGain) = options.Fit(data.Train, context);
        foreach (var (weights, fitted) in new[] { (transition, fittedTransition), (gain, fittedGain) })
        {
            foreach (var (output, input, value) in fitted.EnumerateIndexed())
            {
                weights[input, output] = (float)value;
            }
        }

        yield return 1;
    }

    public void Show(IActivityObserver observer)
    {
        observer.Synapses(gain, observed);
        observer.Synapses(transition, previous);
    }
}
