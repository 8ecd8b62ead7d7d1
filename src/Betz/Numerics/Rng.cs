using System.Numerics;

namespace Betz.Numerics;

/// <summary>
/// The xoshiro256++ generator (Blackman and Vigna 2021). Unlike <see cref="Random"/>, its state can be saved and its
/// sequence is the same on every runtime.
/// </summary>
internal sealed class Rng
{
    public const int StateLength = 4;

    private readonly ulong[] state;

    public Rng(long seed)
        : this(seed, new ulong[StateLength])
    {
    }

    /// <summary>Seeds a generator that lives in the caller's array, so that saving the array saves the generator.</summary>
    public Rng(long seed, ulong[] state)
    {
        this.state = state;
        var mixer = (ulong)seed;
        for (var i = 0; i < StateLength; i++)
        {
            // SplitMix64, so that neighbouring seeds give unrelated streams.
            var z = mixer += 0x9E3779B97F4A7C15;
            z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
            z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
            state[i] = z ^ (z >> 31);
        }
    }

    public ulong NextBits()
    {
        var s = state;
        var result = BitOperations.RotateLeft(s[0] + s[3], 23) + s[0];
        var shifted = s[1] << 17;
        s[2] ^= s[0];
        s[3] ^= s[1];
        s[1] ^= s[2];
        s[0] ^= s[3];
        s[2] ^= shifted;
        s[3] = BitOperations.RotateLeft(s[3], 45);
        return result;
    }

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform over 0 to <paramref name="count"/> − 1.</summary>
    public int Next(int count) => (int)(((NextBits() >> 32) * (ulong)count) >> 32);

    public float Uniform(double low, double high) => (float)(low + ((high - low) * NextDouble()));

    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * Math.Cos(2 * Math.PI * NextDouble());

    /// <summary>A Poisson count by Knuth's product of uniforms, which suits the small means of spike bins.</summary>
    public int Poisson(double mean)
    {
        var count = 0;
        var floor = Math.Exp(-mean);
        for (var product = NextDouble(); product > floor; product *= NextDouble())
        {
            count++;
        }

        return count;
    }

    public void Shuffle<T>(Span<T> items)
    {
        for (var i = items.Length - 1; i > 0; i--)
        {
            var j = Next(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }

    /// <summary>Fills a matrix uniformly in ±<paramref name="bound"/>, leaving its padding at zero.</summary>
    public void FillUniform(Matrix matrix, double bound)
    {
        for (var row = 0; row < matrix.Rows; row++)
        {
            foreach (ref var value in matrix.Row(row))
            {
                value = Uniform(-bound, bound);
            }
        }
    }
}
