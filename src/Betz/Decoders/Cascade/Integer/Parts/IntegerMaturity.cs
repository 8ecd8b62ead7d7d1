using Betz.Decoders.Cascade.Float.Parts;
using Betz.Decoders.Integer;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer.Parts;

/// <summary><see cref="Maturity"/> in integers. Age and pace are learning steps in Q10; errors and shares are in Q24.</summary>
internal sealed class IntegerMaturity
{
    private const int One = 1 << 24, RecentError = 0, RecentPower = 1, UsualError = 2;

    private readonly int[] age, errors;
    private readonly int pace, oldest, recentShare, rate;

    public IntegerMaturity(CascadeSettings options, IntegerLayout layout, BinTiming timing)
    {
        pace = layout.Size("PACE", Clamp(Round(timing.Pace, 10), 1, 1024));
        oldest = layout.Size("OLDEST", Clamp(Round(Maturity.OldestAge(options), 10), 1, 1 << 30));
        recentShare = layout.Size("RECENT_SHARE", (int)Round(Maturity.RecentShare(options, timing), 24));
        rate = layout.Size("RATE", (int)Round(options.Rate * timing.Pace, 16));
        age = layout.Indices("age", 1, oldest + 1, StateRole.Learning);
        errors = layout.Indices("recent_errors", 3, (16 * One) + 1, StateRole.Learning);
    }

    /// <summary>The share of the learned weights that enters the average when their turn comes, once in 16 bins.</summary>
    public int AverageShare => Math.Min(One, Scale(16 * 8 * pace, Inverse((ulong)age[0] + (8 << 10), 24)));

    /// <summary>In Q8.</summary>
    public int NoiseStrength => Math.Min(256, age[0] / 20_000);

    /// <summary>0.006 + 0.03 / (1 + age / 8000), times the rate of a bin and at most 1, in Q16.</summary>
    public int ReadoutRate => Clamp(Shift((long)rate * (393 + (1966 * 8000 / (8000 + (age[0] >> 10)))), 16), 0, 1 << 16);

    /// <summary>Takes over the values of the float decoder's maturity.</summary>
    public void Adopt(ReadOnlySpan<double> values)
    {
        age[0] = Clamp(Round(values[0], 10), 0, oldest);
        for (var i = 0; i < errors.Length; i++)
        {
            errors[i] = Clamp(Round(values[i + 1], 24), 0, 16 * One);
        }
    }

    /// <summary>Takes in a bin's mean squared error and mean squared target, in Q22.</summary>
    public void Observe(int error, int power)
    {
        age[0] = Math.Min(age[0] + pace, oldest);
        Approach(RecentError, Clamp(4L * error, 0, 4 * One), recentShare);
        Approach(RecentPower, Clamp(4L * power, 0, 16 * One), recentShare);
        var relative = Math.Min(16 * One, Scale(errors[RecentError], Inverse((ulong)errors[RecentPower] + (One / 2), 24)));
        Approach(UsualError, relative, Clamp(Scale(4 * pace, Inverse((ulong)age[0], 24)), recentShare / 30, One));
        var alarm = Clamp(Scale(relative, Inverse((ulong)errors[UsualError] + (One / 200), 16)) - (2L << 16), 0, 1 << 16);
        var melted = Clamp(Shift(20L * recentShare * alarm, 16), 0, One / 2);
        age[0] = Math.Max(age[0] - (int)Shift((long)age[0] * melted, 24), Math.Min(age[0], 800 << 10));
    }

    private void Approach(int index, int value, int share) =>
        errors[index] += (int)Shift((long)(value - errors[index]) * share, 24);
}
