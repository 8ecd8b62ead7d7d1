using Betz.Settings;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Betz.Decoders.Kalman;

internal record KalmanOptions : DecoderOptions
{
    [Setting(
        "Variance added to each channel's noise, as a share of the mean; it keeps dead or twin channels harmless",
        Min = 1e-9, Max = 1e3)]
    public double Shrinkage { get; init; } = 1e-3;

    [Setting("Variance added to each standardised output's change in a bin; more is quicker and noisier", Max = 1e3)]
    public double Agility { get; init; }

    public override bool IsClosedForm => true;

    public override IDecoder Create(DecoderContext context) => new KalmanDecoder(this, context, context.Outputs);

    /// <summary>Returns F and K of the filter x ← F x + K z.</summary>
    public virtual (Dense Transition, Dense Gain) Fit(IReadOnlyList<Stretch> data, DecoderContext context) =>
        KalmanFit.SteadyState(data, this);
}
