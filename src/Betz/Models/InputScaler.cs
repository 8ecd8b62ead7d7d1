using Betz.Decoders;
using Betz.Numerics;
using Betz.State;

namespace Betz.Models;

/// <summary>Brings each channel to the scale that the decoder was built for.</summary>
internal sealed class InputScaler
{
    /// <summary>No real bin comes near this, and no sum of values within it overflows a float.</summary>
    private const float Limit = 1e4f;

    /// <summary>The floor under each spread, as a share of a typical channel's: one spike of a quiet channel is no shout.</summary>
    private const double FloorShare = 0.2;

    private readonly InputScaling kind;
    private readonly float[] mean;
    private readonly float[] spread;
    private readonly float[] floor;

    public InputScaler(DecoderState state, int channels, InputScaling kind)
    {
        this.kind = kind;
        mean = state.Array<float>("input_mean", channels, StateRole.Weights);
        spread = state.Array<float>("input_spread", channels, StateRole.Weights);
        floor = state.Array<float>("input_floor", channels, StateRole.Weights);
        Array.Fill(spread, 1 - (float)FloorShare);
        Array.Fill(floor, (float)FloorShare);
    }

    public void Fit(Moments[] channels)
    {
        var typical = channels.Average(channel => channel.Spread) is > 0 and var average ? average : 1;
        for (var c = 0; c < channels.Length; c++)
        {
            // Sensors come in mixed units, so the floor also stays within reach of the channel's own scale.
            var range = channels[c].Max - channels[c].Min;
            var own = range > 0 ? Math.Clamp(typical, channels[c].Spread / 4, range) : typical;
            (mean[c], spread[c]) = ((float)channels[c].Mean, (float)channels[c].Spread);
            floor[c] = Math.Max((float)(FloorShare * own), 1e-30f);
        }
    }

    /// <summary>Scales one bin. A missing value counts as its channel's mean; the result is false if there was one.</summary>
    public bool Scale(ReadOnlySpan<float> input, Span<float> scaled)
    {
        var whole = Finite.All(input);
        if (!whole)
        {
            for (var c = 0; c < input.Length; c++)
            {
                scaled[c] = float.IsFinite(input[c]) ? input[c] : mean[c];
            }

            input = scaled;
        }

        if (kind == InputScaling.Standardised)
        {
            for (var c = 0; c < input.Length; c++)
            {
                scaled[c] = (input[c] - mean[c]) / (spread[c] + floor[c]);
            }

            input = scaled;
        }

        System.Numerics.Tensors.TensorPrimitives.Clamp(input, -Limit, Limit, scaled);
        return whole;
    }
}
