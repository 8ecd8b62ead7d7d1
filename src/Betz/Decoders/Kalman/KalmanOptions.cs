using Betz.Settings;

namespace Betz.Decoders.Kalman;

internal sealed record KalmanOptions : DecoderOptions
{
    [Setting("Variance added to each channel's noise, as a share of the mean; it keeps dead or twin channels harmless", Min = 1e-9, Max = 1e3)]
    public double Shrinkage { get; init; } = 1e-3;

    public override IDecoder Create(DecoderContext context) => new KalmanDecoder(this, context);
}
