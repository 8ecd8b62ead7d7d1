using Betz.Health;
using CsCheck;

namespace Betz.Tests.Health;

public class ChannelLifeTests
{
    private const double BinSeconds = 0.1;

    [Fact]
    public void Its_vectors_of_doubles_give_what_integers_give_channel_by_channel() =>
        Gen.Select(Gen.Int[1, 19], Gen.Int).Sample(Check, seed: "0000000000d1", iter: 30, threads: 1);

    private static void Check(int channels, int seed)
    {
        var random = new Random(seed);
        int[] rates = [.. Enumerable.Range(0, channels).Select(_ => ChannelLife.RateOf(3 * random.NextDouble()))];
        var (masked, stuckAt, bin) = (new bool[channels], new float?[channels], new float[channels]);
        var life = new ChannelLife([.. rates], BinSeconds) { Masked = masked };
        var plain = new PlainLife(rates, life.Constants.ToDictionary());
        float?[] faults = [null, null, 0, 0, 7, float.NaN, float.PositiveInfinity];
        for (var step = 0; step < 3000; step++)
        {
            for (var c = 0; c < channels; c++)
            {
                stuckAt[c] = random.Next(500) == 0 ? faults[random.Next(faults.Length)] : stuckAt[c];
                masked[c] ^= random.Next(masked[c] ? 100 : 2000) == 0;
                bin[c] = stuckAt[c] ?? random.Next(3);
            }

            var learnsRates = random.Next(10) > 0;
            life.Observe(bin, learnsRates);
            var changed = plain.Observe(bin, masked, learnsRates);
            var liveRate = rates.Where((_, c) => !masked[c] && !plain.Dead[c]).Sum(rate => (long)rate);
            Assert.Equal(plain.Dead, life.Dead);
            Assert.Equal((changed, plain.Dead.Count(dead => dead), liveRate), (life.Changed, life.DeadCount, life.LiveRate));
        }
    }

    private sealed class PlainLife(int[] rates, Dictionary<string, long> constants)
    {
        private readonly float[] last = [.. rates.Select(_ => float.NaN)];
        private readonly long[] flatFor = new long[rates.Length];
        private long experience = constants["FIRST_EXPERIENCE"];
        private bool areManyQuiet;

        public bool[] Dead { get; } = new bool[rates.Length];

        public int Observe(float[] bin, bool[] masked, bool learnsRates)
        {
            var (changed, quiet) = (0, 0);
            for (var c = 0; c < bin.Length; c++)
            {
                var isMissing = !float.IsFinite(bin[c]);
                if (masked[c])
                {
                    (flatFor[c], Dead[c]) = (0, false);
                    continue;
                }

                if (!isMissing && bin[c] != last[c])
                {
                    if (learnsRates || flatFor[c] >= constants["TOGETHER_BINS"])
                    {
                        var gap = Dead[c] ? Math.Min(flatFor[c], experience) : flatFor[c];
                        rates[c] = (int)(((rates[c] * experience) + constants["RATE_ONE"]) / (experience + gap + 1));
                    }

                    (flatFor[c], Dead[c], changed) = (0, false, changed + 1);
                }
                else
                {
                    var missed = rates[c] * ++flatFor[c];
                    var isQuiet = flatFor[c] >= constants["TOGETHER_BINS"]
                        && (missed > constants["MISSED_WITH_OTHERS"] || isMissing);
                    Dead[c] |= flatFor[c] >= constants["ALONE_BINS"] && missed > constants["MISSED_ALONE"];
                    Dead[c] |= isQuiet && (areManyQuiet || isMissing);
                    quiet += isQuiet && (missed > constants["MISSED_TOGETHER"] || isMissing) ? 1 : 0;
                }

                last[c] = bin[c];
            }

            experience = Math.Min(experience + 1, constants["MEMORY_BINS"]);
            areManyQuiet = quiet >= constants["MANY"];
            return changed;
        }
    }
}
