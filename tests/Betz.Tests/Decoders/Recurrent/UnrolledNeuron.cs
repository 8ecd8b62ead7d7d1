using Betz.Neurons;

namespace Betz.Tests.Decoders.Recurrent;

/// <summary>One neuron run forward and then backward through time, in doubles and with no eligibility traces.</summary>
internal sealed class UnrolledNeuron
{
    private readonly AdaptiveLif model;
    private readonly double kappa, height;
    private readonly double[] slopes;

    public UnrolledNeuron(AdaptiveLif model, double kappa, double height, double[] drive)
    {
        (this.model, this.kappa, this.height) = (model, kappa, height);
        (slopes, Spikes, Rates) = (new double[drive.Length], new double[drive.Length], new double[drive.Length]);
        double v = 0, a = 0, z = 0, r = 0;
        for (int t = 0, readyAt = 0; t < drive.Length; t++)
        {
            v = (model.Decay * v) + drive[t] - z;
            a = (model.AdaptationDecay * a) + z;
            var excess = v - 1 - (model.Adaptation * a);
            slopes[t] = t >= readyAt ? 0.3 * Math.Max(0, 1 - Math.Abs(excess)) : 0;
            Spikes[t] = z = t >= readyAt && excess > 0 ? 1 : 0;
            Rates[t] = r = (kappa * r) + ((1 - kappa) * height * z);
            readyAt = z > 0 ? t + 1 + model.RefractoryBins : readyAt;
        }
    }

    public double[] Spikes { get; }

    public double[] Rates { get; }

    /// <summary>
    /// The loss's derivative by each step's drive, from its direct derivative by each rate. The reset is detached.
    /// </summary>
    public double[] Backward(Func<int, double> byRate)
    {
        var byDrive = new double[slopes.Length];
        double dv = 0, da = 0, dr = 0;
        for (var t = slopes.Length - 1; t >= 0; t--)
        {
            dr = byRate(t) + (kappa * dr);
            var dz = ((1 - kappa) * height * dr) + da;
            byDrive[t] = dv = (slopes[t] * dz) + (model.Decay * dv);
            da = (model.AdaptationDecay * da) - (model.Adaptation * slopes[t] * dz);
        }

        return byDrive;
    }
}
