using Betz.Settings;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Betz.Decoders.Kalman;

/// <summary>
/// The ReFIT filter of Gilja et al. (2012). Its state is the velocity, and then the position that this leads to.
/// </summary>
internal sealed record RefitOptions : KalmanOptions
{
    [Setting("Time constant with which the position, an integral of the decoded velocity, leaks back to the centre", Min = 0.001)]
    public TimeSpan PositionTau { get; init; } = TimeSpan.FromSeconds(2);

    public override IDecoder Create(DecoderContext context) => new KalmanDecoder(this, context, 2 * context.Outputs);

    public override (Dense Transition, Dense Gain) Fit(IReadOnlyList<Stretch> data, DecoderContext context) =>
        new RefitFit(data, this, context.Decay(PositionTau)).SteadyState();
}
