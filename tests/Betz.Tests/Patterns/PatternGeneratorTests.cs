using Betz.Patterns;

namespace Betz.Tests.Patterns;

public class PatternGeneratorTests
{
    private static readonly PatternOptions Small = new() { Neurons = 50 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Between_updates_a_target_matters_only_under_teacher_forcing(bool forcing)
    {
        Assert.Equal(forcing, Run(1) != Run(-1));

        float Run(float later)
        {
            var (generator, output) = (new PatternGenerator(1, Small with { TeacherForcing = forcing }), new float[1]);
            for (var step = 0; step < 400; step++)
            {
                generator.Step(output);
                generator.Learn([step % 20 == 0 ? 1 : later]);
            }

            return output[0];
        }
    }

    [Fact]
    public void A_step_allocates_nothing()
    {
        var (generator, output) = (new PatternGenerator(1, Small), new float[1]);
        Assert.Contains(0, Enumerable.Range(0, 4).Select(_ =>
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var step = 0; step < 200; step++)
            {
                generator.Step(output);
                generator.Learn(output);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }));
    }

    [Fact]
    public void Bad_sizes_and_values_are_refused()
    {
        var generator = new PatternGenerator(1, Small with { Inputs = 1 });
        Assert.Throws<InvalidInputException>(() => new PatternGenerator(0));
        Assert.Throws<InvalidInputException>(() => new PatternGenerator(1, Small with { Ridge = double.NaN }));
        Assert.Throws<InvalidInputException>(() => generator.Step(new float[1]));
        Assert.Throws<InvalidInputException>(() => generator.Step(new float[2], [0]));
        Assert.Throws<InvalidInputException>(() => generator.Learn([float.NaN]));
    }
}
