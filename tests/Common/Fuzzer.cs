using System.Globalization;
using System.Text;

namespace Betz.Testing;

/// <summary>
/// Gives a parser mutated inputs, each under a cap on time and on allocation. BETZ_FUZZ multiplies their number.
/// </summary>
internal static class Fuzzer
{
    private const long MostBytes = 256 << 20;

    private static readonly TimeSpan MostTime = TimeSpan.FromSeconds(30);
    private static readonly int Depth =
        int.Parse(Environment.GetEnvironmentVariable("BETZ_FUZZ") ?? "1", CultureInfo.InvariantCulture);

    private static readonly byte[][] Tokens =
    [
        [0], [1], [0x7F], [0xFF], [0xFF, 0xFF, 0xFF, 0x7F], [0xFF, 0xFF, 0xFF, 0xFF], [0, 0, 0, 0x80], [0, 0, 0, 0],
        .. "\" , \n - [ ] { } : null nan 1e308 1e-300 -1 0 2147483647 99999999999".Split(' ').Select(Encoding.UTF8.GetBytes),
    ];

    /// <summary>The parser must return, or throw an <see cref="InvalidInputException"/>. Some inputs must go each way.</summary>
    public static async Task RunAsync(
        IReadOnlyList<(string Name, byte[] Bytes)> samples, int trials, Action<string, byte[]> parse)
    {
        var (refused, failures) = (0, new Dictionary<string, string>());
        for (var trial = 0; trial < Depth * trials; trial++)
        {
            var (name, sound) = samples[trial % samples.Count];
            var mutant = Mutate(sound, new Random(trial));
            try
            {
                await Task.Run(() => Measure(() => parse(name, mutant))).WaitAsync(MostTime);
            }
            catch (InvalidInputException)
            {
                refused++;
            }
            catch (Exception error)
            {
                failures.TryAdd(error.StackTrace?.Split('\n')[0] ?? "", $"{name}, trial {trial}: {error}");
            }
        }

        Assert.True(failures.Count == 0, string.Join("\n\n", failures.Values));
        Assert.InRange(refused, 1, (Depth * trials) - 1);
    }

    private static void Measure(Action parse)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            parse();
        }
        finally
        {
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MostBytes);
        }
    }

    private static byte[] Mutate(byte[] sound, Random random)
    {
        List<byte> bytes = [.. sound];
        for (var edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            // Headers come first, and hold most of what a parser decides by.
            var at = random.Next(random.Next(2) == 0 ? bytes.Count : Math.Min(bytes.Count, 1024));
            var token = Tokens[random.Next(Tokens.Length)];
            var (removed, added) = random.Next(16) switch
            {
                0 => (bytes.Count, []),
                1 => (random.Next(1, 9), []),
                2 or 3 => (0, token),
                4 => (0, bytes.Skip(random.Next(bytes.Count)).Take(random.Next(64)).ToArray()),
                < 10 => (token.Length, token),
                _ => (1, [(byte)(bytes[at] ^ (1 << random.Next(8)))]),
            };
            bytes.RemoveRange(at, Math.Min(removed, bytes.Count - at));
            bytes.InsertRange(at, added);
        }

        return [.. bytes];
    }
}
