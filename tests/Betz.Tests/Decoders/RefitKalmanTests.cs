using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Tests.Decoders;

public class RefitKalmanTests
{
    [Fact]
    public void It_discounts_position_where_the_velocity_filter_cannot()
    {
        const int bins = 6000;
        var (rng, inputs, targets) = (new Rng(1), new float[bins], new float[bins]);
        var (velocity, position, leak) = (0.0, 0.0, Math.Exp(-0.05 / 2));
        for (var bin = 0; bin < bins; bin++)
        {
            position = (leak * position) + ((1 - leak) * velocity);
            velocity = (0.8 * velocity) + (0.6 * rng.Normal());
            (inputs[bin], targets[bin]) = ((float)(velocity + (4 * position) + (0.1 * rng.Normal())), (float)velocity);
        }

        Assert.InRange(R2("kalman"), 0, 0.8);
        Assert.InRange(R2("refit-kalman"), 0.95, 1);

        double R2(string decoder) =>
            Trainer.Train(Model.Create(decoder, 1, 1, 0.05), [new Recording(inputs, 1, targets, 1, 0.05)]).Test.R2;
    }
}
