using Betz.Neurons;
using Betz.Numerics;

namespace Betz.Tests.Neurons;

public class LifTests
{
    [Fact]
    public void A_steady_current_gives_the_trace_worked_out_in_advance()
    {
        var lif = new Lif(Decay: 0.5f, Threshold: 1);
        var (membranes, spikes) = (new float[Matrix.Alignment], new float[Matrix.Alignment]);
        foreach (var expected in new[] { (0.75f, 0f), (1.125f, 1f), (0.3125f, 0f), (0.90625f, 0f), (1.203125f, 1f) })
        {
            lif.Leak(membranes, spikes);
            membranes[9] += 0.75f;
            lif.Fire(membranes, spikes);
            Assert.Equal(expected, (membranes[9], spikes.Sum()));
        }
    }

    [Fact]
    public void Sensitivity_is_one_at_the_threshold_and_falls_on_both_sides()
    {
        float[] membranes = [1, 1.25f, 0.25f, .. new float[Matrix.Alignment - 3]];
        var errors = Enumerable.Repeat(2f, Matrix.Alignment).ToArray();
        new FastSigmoid(Slope: 4, Threshold: 1).Gate(membranes, errors);
        Assert.Equal([2, 0.5f, 0.125f], errors[..3]);
    }
}
