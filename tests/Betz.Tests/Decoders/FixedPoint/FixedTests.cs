using Betz.Decoders.Cascade.Integer.Parts;
using Betz.Decoders.Integer;
using CsCheck;

namespace Betz.Tests.Decoders.FixedPoint;

public class FixedTests
{
    private const string Seed = "0000000000001";

    private static readonly Gen<ulong> AnySize = Gen.Select(Gen.ULong, Gen.Int[0, 63], (value, shift) => (value >> shift) | 1);

    [Fact]
    public void A_shift_rounds_as_exact_division_does() => Gen.Select(Gen.Long[-(1L << 50), 1L << 50], Gen.Int[0, 63]).Sample(
        (value, bits) => Fixed.Shift(value, bits) == Math.Round(Math.ScaleB(value, -bits), MidpointRounding.AwayFromZero),
        seed: Seed,
        iter: 2000);

    [Fact]
    public void Roots_and_inverses_keep_their_stated_precision() => AnySize.Sample(
        value =>
        {
            var root = Math.Sqrt(value);
            Assert.InRange(ValueOf(Fixed.InverseSqrt(value)) * root, 0.9995, 1.0005);
            Assert.InRange(ValueOf(Fixed.Inverse(value, 14)) * value / (1 << 14), value >> 62 > 0 ? 0 : 0.999, 1.001);
            Assert.InRange(Fixed.Sqrt(value), Math.Min((0.9995 * root) - 0.5, int.MaxValue), (1.0005 * root) + 0.5);
        },
        seed: Seed,
        iter: 5000);

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.1)]
    [InlineData(0.003)]
    public void A_decay_follows_the_exponential_and_reaches_zero(double loss)
    {
        var (value, steps) = (-30_000, (int)(1 / loss));
        for (var step = 1; step <= 20 * steps; step++)
        {
            value = Fixed.Decay(value, Fixed.FactorOf(loss));
            Assert.Equal(-30_000 * Math.Pow(1 - loss, step), value, step <= steps ? 10 : 0.5 / loss);
        }

        Assert.Equal(0, value);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Updates_far_below_one_step_of_a_weight_add_up(short sign)
    {
        // Each update is 1/256 of a step, so 10,240 of them should move a weight by 40.
        var (weights, errors, random) = (new short[75], Enumerable.Repeat((short)1024, 75).ToArray(), 1u);
        for (var update = 0; update < 10_240; update++)
        {
            IntegerCascadeKernels.AddOuter(weights, [sign], Fixed.FactorOf(0.125), errors, ref random);
        }

        Assert.All(weights, weight => Assert.InRange(sign * weight, 18, 62));
        Assert.InRange(sign * weights.Average(weight => weight), 36, 44);
    }

    [Fact]
    public void Vector_products_are_exact_at_the_ends_of_the_range() => Gen.Short[-32767, 32767].Array[1, 600].Sample(
        values =>
        {
            var sums = new long[values.Length];
            IntegerCascadeKernels.SumRows<short>([.. values, .. values, .. values], [32767, 0, 32767], sums);
            Assert.Equal(values.Select(value => 65534L * value), sums);
            Assert.Equal(values.Sum(value => (long)value * value), IntegerCascadeKernels.Dot(values, values));
        },
        seed: Seed);

    private static double ValueOf(int factor) => Math.ScaleB(factor / 64, -(factor % 64));
}
