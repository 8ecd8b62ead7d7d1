using Betz.Numerics;

namespace Betz.Tests.Numerics;

public class GramMatrixTests
{
    [Theory]
    [InlineData(1, 3)]
    [InlineData(4, 200)]
    [InlineData(7, 201)]
    [InlineData(18, 555)]
    [InlineData(24, 192)]
    [InlineData(175, 385)]
    public void Its_sums_are_those_of_a_plain_loop(int size, int count)
    {
        var (random, gram, expected) = (new Random(size), new GramMatrix(size), new double[size * size]);
        for (var n = 0; n < count; n++)
        {
            // Whole numbers whose sums are exact in double precision, and not in single.
            float[] values = [.. Enumerable.Range(0, size).Select(_ => random.Next(-100_000, 100_000))];
            gram.Add(values.AsSpan(..^1), values.AsSpan(^1..));
            for (var at = 0; at < expected.Length; at++)
            {
                expected[at] += (double)values[at / size] * values[at % size];
            }
        }

        Assert.Equal(expected, gram.Sums());
    }
}
