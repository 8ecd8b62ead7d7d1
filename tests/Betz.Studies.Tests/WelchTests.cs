using Betz.Studies.Statistics;
using CsCheck;

namespace Betz.Studies.Tests;

public sealed class WelchTests
{
    // From scipy.stats.ttest_ind(a, b, equal_var=False) and scipy.stats.sem(a).
    [Theory]
    [InlineData(new[] { .71, .74, .73 }, new[] { .69, .70, .66, .72, .68 }, 2.749999999999998, 0.034973732034838535,
        0.008819171036881977)]
    [InlineData(new[] { .71, .74, .73 }, new[] { .7, .7, .7 }, 3.0237157840738216, 0.0941783726843232, 0.008819171036881977)]
    [InlineData(new[] { 1.0, 2 }, new[] { 10, 30, 20.5 }, -3.219773617625987, 0.0827991284509169, 0.5)]
    [InlineData(new[] { .5, .501, .502, .499 }, new[] { .1, .11, .105 }, 133.70340309805138, 2.3959815885954706e-05,
        0.0006454972243679035)]
    public void The_test_agrees_with_SciPy(double[] a, double[] b, double t, double p, double sem)
    {
        var test = WelchTest.Of(new Sample(a), new Sample(b))!;
        Assert.Equal(1, test.T / t, 1e-9);
        Assert.Equal(1, test.P / p, 1e-7);
        Assert.Equal(sem, new Sample(a).Sem, 1e-12);
    }

    [Theory]
    [InlineData(new[] { .7 }, new[] { .5, .6 })]
    [InlineData(new double[0], new[] { .5, .6 })]
    [InlineData(new[] { .1, .1, .1 }, new[] { .7, .7, .7 })]
    public void Without_a_spread_there_is_no_test(double[] a, double[] b) =>
        Assert.Null(WelchTest.Of(new Sample(a), new Sample(b)));

    [Fact]
    public void Swapping_the_samples_changes_only_the_sign()
    {
        var samples = Gen.Int[-1000, 1000].ArrayUnique[2, 8].Select(values => new Sample(values.Select(value => value / 1000.0)));
        Gen.Select(samples, samples).Sample(
            (a, b) =>
            {
                var (there, back) = (WelchTest.Of(a, b)!, WelchTest.Of(b, a)!);
                Assert.Equal(there with { T = -there.T }, back);
                Assert.InRange(there.P, 0, 1);
            },
            seed: "0000000000Aa",
            threads: 1);
    }
}
