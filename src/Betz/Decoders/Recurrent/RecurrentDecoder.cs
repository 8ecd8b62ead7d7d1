using Betz.State;

namespace Betz.Decoders.Recurrent;

/// <summary>A <see cref="RecurrentNetwork"/> as a decoder. Its kinds differ in where the errors come from.</summary>
internal abstract class RecurrentDecoder(RecurrentNetwork network) : IObservableDecoder
{
    public RecurrentNetwork Network { get; } = network;

    public DecoderState State => Network.State;

    public virtual void Predict(ReadOnlySpan<float> input, Span<float> output) => Network.Respond(input).CopyTo(output);

    public void Show(IActivityObserver observer) => Network.Show(observer);
}

/// <summary>Learns from targets.</summary>
internal sealed class SupervisedDecoder(RecurrentNetwork network) : RecurrentDecoder(network), ITargetLearner
{
    public void Learn(ReadOnlySpan<float> target)
    {
        Network.Readout.Compare(target);
        Network.TeachLayer(Network.Readout);
        Network.TeachReadout(Network.Readout);
    }
}

/// <summary>Learns from whether each output, moved at random, came near enough to its target.</summary>
internal sealed class RewardedDecoder(RecurrentNetwork network, Explorer explorer)
    : RecurrentDecoder(network), IRewardLearner, ITrialKeeper
{
    public bool Explores { get; set; }

    public override void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        base.Predict(input, output);
        explorer.Move(output, Explores);
    }

    public (float Low, float High) Choice(int axis) => explorer.Around(axis, Network.Readout.Values[axis]);

    public void SaveTrial(Span<float> trial) => explorer.Moves.CopyTo(trial);

    public void AdoptTrial(ReadOnlySpan<float> trial) => trial[..explorer.Moves.Length].CopyTo(explorer.Moves);

    public void Reward(ReadOnlySpan<float> rewardByAxis)
    {
        if (explorer.EstimateErrors(rewardByAxis, Network.Readout.Errors))
        {
            Network.TeachLayer(Network.Readout);
            Network.TeachReadout(Network.Readout);
        }
    }
}

/// <summary>The spiking layer learns only from its forecast of the next input, and targets reach only the readout.</summary>
internal sealed class SelfSupervisedDecoder(RecurrentNetwork network, DecoderContext context)
    : RecurrentDecoder(network), ITargetLearner, IInputLearner
{
    private readonly DeltaReadout forecast = new(context.State, "forecast", network.Layer.Size + 1, context.Channels);
    private readonly byte[] wasLabelled = context.State.Array<byte>("was_labelled", 1, StateRole.Activity);

    public bool LearnsFromInputs { get; set; }

    public override void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        // Until it responds, the network stands as the last bin left it. After a reset there is no last bin, nor the constant 1.
        if ((LearnsFromInputs || wasLabelled[0] != 0) && Network.Features[^1] != 0)
        {
            forecast.Respond(Network.Features);
            forecast.Compare(input);
            Network.TeachLayer(forecast);
            Network.TeachReadout(forecast);
        }

        wasLabelled[0] = 0;
        base.Predict(input, output);
    }

    public void Learn(ReadOnlySpan<float> target)
    {
        Network.Readout.Compare(target);
        Network.TeachReadout(Network.Readout);
        wasLabelled[0] = 1;
    }
}
