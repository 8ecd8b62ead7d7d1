using Betz.Neurons;
using Betz.Numerics;

namespace Betz.Tests.Neurons;

public class AdaptiveLifTests
{
    [Fact]
    public void A_refractory_neuron_waits_however_strong_its_drive() =>
        Assert.Equal([0, 3, 6, 9], SpikeTimes(new AdaptiveLif(0.5f, 0, 0, RefractoryBins: 2), drive: 50, steps: 10));

    [Fact]
    public void A_plain_neuron_fires_once_for_each_threshold_of_charge() =>
        Assert.Equal([2, 5, 8, 10], SpikeTimes(new AdaptiveLif(1, 0, 0, 0), drive: 0.375f, steps: 12));

    // With no leak and no recovery, spike n + 1 needs a charge above n + 1 + β n.
    [Fact]
    public void Each_spike_of_an_adaptive_neuron_delays_the_next() =>
        Assert.Equal([2, 8, 13], SpikeTimes(new AdaptiveLif(1, 1, 1, 0), drive: 0.375f, steps: 15));

    private static List<int> SpikeTimes(AdaptiveLif neurons, float drive, int steps)
    {
        var (rows, times) = (new Matrix(6, 1), new List<int>());
        rows[0, 0] = drive;
        for (var step = 0; step < steps; step++)
        {
            neurons.Step(
                rows.PaddedRow(0), rows.PaddedRow(1), rows.PaddedRow(2), rows.PaddedRow(3), rows.PaddedRow(4), rows.PaddedRow(5));
            if (rows[4, 0] == 1)
            {
                times.Add(step);
            }
        }

        return times;
    }
}
