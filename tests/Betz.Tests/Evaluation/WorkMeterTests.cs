using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;

namespace Betz.Tests.Evaluation;

public class WorkMeterTests
{
    [Fact]
    public void Kernels_count_only_terms_with_a_factor_that_is_not_zero()
    {
        var (matrix, meter) = (new Matrix(4, 5), new WorkMeter());
        using (meter.Forward())
        {
            Kernels.AddRows(matrix, [1, 0, -1, 0], new float[matrix.Stride]);
            Kernels.AddRows(matrix, [2, 0, 0], new float[matrix.Stride]);
        }

        Kernels.AddRows(matrix, [1, 1, 1, 1], new float[matrix.Stride]);
        using (meter.Learning())
        {
            Kernels.AddDots(matrix, [0.5f, 0, 0, 0, 3], new float[4]);
            Kernels.AddOuter(matrix, [1, 0, 1, 1], [0.5f, 0, 0, 0, 3]);
        }

        Assert.Equal(new StepWork(Macs: 5, Acs: 10, MemoryAccesses: 15), meter.PerForwardStep);
        Assert.Equal(new StepWork(Macs: 8, Acs: 6, MemoryAccesses: 8 + 12), meter.PerLearningStep);
    }

    [Fact]
    public void The_windowed_form_does_less_to_learn_than_the_per_synapse_form()
    {
        Assert.InRange(Learning("hebbian").MemoryAccesses, 1, Learning("hebbian form=per-synapse").MemoryAccesses / 4);

        static StepWork Learning(string decoder) => Meter(Simulated.Model(decoder)).PerLearningStep;
    }

    private static WorkMeter Meter(Model model)
    {
        var (meter, data, output) = (new WorkMeter(), Simulated.Recording(100), new float[2]);
        for (var bin = 0; bin < data.Bins; bin++)
        {
            model.Predict(data.Input(bin), output);
            using (meter.Learning())
            {
                model.Learn(data.Target(bin));
            }
        }

        return meter;
    }
}
