using System.Numerics.Tensors;
using Betz.Decoders.Networks;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Reward;

/// <summary>
/// The last layers of a network, which learn from feedback to its scores. It watches the network for their inputs.
/// </summary>
internal sealed class PlasticLayers : IActivityObserver
{
    /// <summary>A trace below this counts as silence, which keeps updates sparse and clear of denormals.</summary>
    private const float Faintest = 0.01f;

    private readonly NetworkDecoder network;
    private readonly Layer[] layers;
    private readonly float decay;

    public PlasticLayers(NetworkDecoder network, RewardOptions options, DecoderContext context)
    {
        (this.network, decay) = (network, context.Decay(options.Trace));
        var all = network.Layers.SelectMany(layer => layer.Parameters).Select(synapses => synapses.Weights).ToArray();
        layers = [.. all.Index().Skip(options.LearnsInDepth ? 0 : all.Length - 1).Select(layer => new Layer(
            layer.Item,
            (float)(context.BinSeconds * (layer.Index < all.Length - 1 ? options.DeepRate : options.RewardRate)),
            context.State.Array<float>($"activity{layer.Index}", layer.Item.Rows, StateRole.Activity),
            context.State.Array<float>($"feedback{layer.Index}", layer.Item.Columns, StateRole.Scratch),
            context.State.Array<float>($"change{layer.Index}", layer.Item.Columns, StateRole.Scratch)))];
    }

    /// <summary>Takes in the activity of the prediction just made.</summary>
    public void Remember() => network.Show(this);

    /// <summary>Equations 5 to 7: ΔW = η x fbᵀ ⁄ ‖x‖² in each layer, from the scores back.</summary>
    public void Learn(ReadOnlySpan<float> scoreFeedback)
    {
        scoreFeedback.CopyTo(layers[^1].Feedback);
        for (var i = layers.Length - 1; i >= 0; i--)
        {
            var layer = layers[i];
            if (i > 0)
            {
                FeedBack(layer, layers[i - 1].Feedback);
            }

            var step = layer.Rate / Math.Max(1, TensorPrimitives.SumOfSquares<float>(layer.Activity));
            TensorPrimitives.Multiply(layer.Feedback, step, layer.Change);
            Kernels.AddOuter(layer.Weights, layer.Activity, layer.Change);
        }
    }

    void IActivityObserver.Synapses(Matrix weights, ReadOnlySpan<float> input)
    {
        foreach (var layer in layers)
        {
            if (layer.Weights == weights)
            {
                Follow(layer.Activity, input);
            }
        }
    }

    void IActivityObserver.Spikes(ReadOnlySpan<float> counts)
    {
    }

    void IActivityObserver.Activations(ReadOnlySpan<float> values)
    {
    }

    void IActivityObserver.Integrators(int count)
    {
    }

    // Equation 6: fb = (W fb′) ⊙ x, so only the neurons that took part in the choice hear of it.
    private static void FeedBack(Layer layer, Span<float> earlier)
    {
        var active = 0;
        for (var j = 0; j < earlier.Length; j++)
        {
            earlier[j] = 0;
            if (layer.Activity[j] != 0)
            {
                earlier[j] = layer.Activity[j] * TensorPrimitives.Dot<float>(layer.Weights.Row(j), layer.Feedback);
                active++;
            }
        }

        if (Work.IsCounted)
        {
            Work.AddTerms(layer.Feedback, termsEach: active, accessesPerTerm: 1);
        }
    }

    private void Follow(Span<float> activity, ReadOnlySpan<float> input)
    {
        for (var j = 0; j < input.Length; j++)
        {
            var trace = (decay * activity[j]) + ((1 - decay) * input[j]);
            activity[j] = Math.Abs(trace) < Faintest * (1 - decay) ? 0 : trace;
        }

        // The input of the biases.
        activity[^1] = 1;
    }

    private sealed record Layer(Matrix Weights, float Rate, float[] Activity, float[] Feedback, float[] Change);
}
