using Betz.Numerics;
using Betz.Settings;

namespace Betz.Decoders.Cascade.Float.Parts;

/// <summary>The settings of the cascade decoder. docs/cascade.md has its equations and how the defaults were chosen.</summary>
internal abstract record CascadeSettings : DecoderOptions
{
    [Setting("Neurons in the two feed-forward spiking layers", Min = 1, Max = 16384)]
    public IReadOnlyList<int> Hidden { get; init; } = [160, 64];

    [Setting("Learned mixtures of the channels that enter the filters", Min = 1, Max = 1024)]
    public int Latents { get; init; } = 24;

    [Setting("Time constants of the filters, each of which feeds the next", Max = 60)]
    public IReadOnlyList<TimeSpan> Filters { get; init; } = Milliseconds(25, 80, 135, 230, 390);

    [Setting("Time constant of the spike traces that the readout also sees", Max = 60)]
    public TimeSpan ReadoutTau { get; init; } = TimeSpan.FromMilliseconds(500);

    [Setting("Units in the recurrent branch, a multiple of 16; 0 leaves the branch out", Max = 4096, Formerly = "0")]
    public int Recurrent { get; init; } = 96;

    [Setting("The window of recent bins that the recurrent branch's errors go back through", Max = 4.8, Formerly = "1.6s")]
    public TimeSpan Credit { get; init; } = TimeSpan.FromSeconds(1.6);

    [Setting("Scales every learning step", Max = 100)]
    public double Rate { get; init; } = 1;

    [Setting("The longest span over which learned weights are averaged into those that predict", Min = 0.01)]
    public TimeSpan Average { get; init; } = TimeSpan.FromSeconds(600);

    [Setting("That span as training ends, so that a new day's first labels count most; 0 leaves it long", Formerly = "0ms")]
    public TimeSpan NewDay { get; init; } = TimeSpan.FromSeconds(8);

    [Setting("The errors of this recent span, when far above the usual, shorten the average; 0 never does")]
    public TimeSpan Surprise { get; init; } = TimeSpan.FromSeconds(10);

    [Setting("Share of the channels that the learning copy loses at any moment", Max = 0.9)]
    public double InputDropout { get; init; } = 0.2;

    [Setting("Share of the first spiking layer that the learning copy loses at any moment", Max = 0.9)]
    public double Dropout { get; init; } = 0.25;

    [Setting("How far the learning copy's channel gains wander, as a share", Max = 1)]
    public double GainJitter { get; init; } = 0.5;

    [Setting("Weight of speed as a side target that shapes the hidden layers", Max = 10)]
    public double SpeedWeight { get; init; } = 0.7;

    [Setting("Damping of the whitening of the first spiking layer's steps; larger whitens less", Min = 0.01, Max = 1000)]
    public double Damping { get; init; } = 0.5;

    [Setting("Share of each hidden weight that is lost in 50 ms of learning", Max = 0.01)]
    public double WeightDecay { get; init; } = 3e-6;

    public override TrainingSchedule Schedule => new(Epochs: 40, Patience: 10);

    public override string RateKey => "rate";

    public override void Validate()
    {
        if (Hidden.Count != 2)
        {
            throw new InvalidInputException(
                $"cascade has two feed-forward layers, but 'hidden' lists {Hidden.Count}. Give two, such as hidden=160,64.");
        }

        if (Recurrent % Matrix.Alignment != 0)
        {
            throw new InvalidInputException(
                $"'recurrent' must be a multiple of {Matrix.Alignment}, such as {Matrix.Padded(Recurrent)}, not {Recurrent}.");
        }
    }
}
