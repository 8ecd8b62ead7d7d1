using System.Runtime.CompilerServices;
using Betz.Numerics;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Integer;

/// <summary>
/// A matrix of 8-bit weights, one row per input, that learns. Each weight has a second byte, which only learning reads, for
/// the changes that are less than one unit; what is less than that is rounded at random. Biases have 32 bits, in Q8 of the
/// unit. Activity is in Q8. betz_synapses.h is its twin.
/// </summary>
internal sealed class IntegerSynapses
{
    /// <summary>A spike, or the input of a bias.</summary>
    public const short One = 1 << IntegerDecoder.InputBits;

    /// <summary>A rate from <see cref="RateFactor"/> turns an error in this Q into a step.</summary>
    public const int ErrorBits = 26;

    /// <summary>Room for the largest weight to grow.</summary>
    private const double Headroom = 1.5;

    // Changes are in Q32 of the unit, of which the second byte holds 8 bits.
    private const int RandomBits = 24;
    private const long Lowest = 1L << 32, Highest = (256L << 32) - 1;

    private readonly byte[] remainders;
    private readonly int[] biases, gain;

    public IntegerSynapses(IntegerLayout layout, string name, int rows, int columns, bool hasBias)
    {
        (Rows, Columns) = (rows, columns);
        Weights = layout.Array<sbyte>($"{name}_weights", (long)rows * columns, StateRole.Weights);
        remainders = layout.Array<byte>($"{name}_remainders", (long)rows * columns, StateRole.Learning);
        biases = hasBias ? layout.Array<int>($"{name}_biases", columns, StateRole.Weights) : [];
        gain = layout.Constant<int>($"{name}_gain", 1);
    }

    public int Rows { get; }

    public int Columns { get; }

    public sbyte[] Weights { get; }

    public SynapseView View => field ??= new SynapseView(Weights, Rows, Columns);

    /// <summary>The factor from weights times activity to currents.</summary>
    public int Gain => gain[0];

    /// <summary>For conversion only: the float weight that 1 stands for, once <see cref="Adopt"/> has chosen it.</summary>
    public double Unit { get; private set; }

    /// <summary>The random bits that a change needs added to round without bias.</summary>
    public static long Dither(ref uint random) => Random(ref random) >> (32 - RandomBits);

    /// <summary>Takes over a float matrix, whose last row is the biases if there are any.</summary>
    /// <param name="trained">The float weights.</param>
    /// <param name="current">The integer current that a float weight of 1 gives to an input of 1.</param>
    /// <param name="bound">The size to which the float rule limits weights, if it does.</param>
    public void Adopt(Matrix trained, double current, double? bound = null)
    {
        var largest = Enumerable.Range(0, Rows).Max(row => trained.Row(row).ToArray().Max(Math.Abs));
        Unit = Math.Max(largest, bound ?? Math.Max(Headroom * largest, 0.01)) / sbyte.MaxValue;
        gain[0] = FactorOf(Unit * current / One);
        for (var at = 0; at < Weights.Length; at++)
        {
            var fine = Round(trained[at / Columns, at % Columns] / Unit, 8) + 128;
            (Weights[at], remainders[at]) = ((sbyte)(fine >> 8), (byte)fine);
        }

        for (var j = 0; j < biases.Length; j++)
        {
            biases[j] = Saturate32(Round(trained[Rows, j] / Unit, 8));
        }
    }

    /// <summary>For conversion only: the factor that makes a step of an error, under a float learning rate.</summary>
    public int RateFactor(double rate) => FactorOf(Math.ScaleB(rate / Unit, RandomBits - ErrorBits));

    /// <summary>currents += W · activity + biases.</summary>
    public void Drive(ReadOnlySpan<short> activity, Span<long> sums, Span<int> currents)
    {
        sums = sums[..Columns];
        for (var j = 0; j < sums.Length; j++)
        {
            sums[j] = biases.Length > 0 ? biases[j] : 0;
        }

        var terms = 0L;
        var onlySpikes = true;
        for (var i = 0; i < Rows; i++)
        {
            int input = activity[i];
            if (input != 0)
            {
                var row = Weights.AsSpan(i * Columns, sums.Length);
                for (var j = 0; j < sums.Length; j++)
                {
                    sums[j] += row[j] * input;
                }

                (terms, onlySpikes) = (terms + Columns, onlySpikes && input == One);
            }
        }

        for (var j = 0; j < sums.Length; j++)
        {
            currents[j] = Saturate32((long)currents[j] + Scale(sums[j], Gain));
        }

        Work.Add(macs: onlySpikes ? 0 : terms, acs: onlySpikes ? terms : 0, accesses: terms);
    }

    /// <summary>One input's share of the errors, Wᵀ · errors, in units of weight times error.</summary>
    public long SendBack(int input, ReadOnlySpan<short> errors)
    {
        var row = Weights.AsSpan(input * Columns, errors.Length);
        var sum = 0L;
        for (var j = 0; j < errors.Length; j++)
        {
            sum += row[j] * errors[j];
        }

        Work.Add(macs: Columns, acs: 0, accesses: Columns);
        return sum;
    }

    /// <summary>Adds activity × step to each weight of one input.</summary>
    public void Learn(int input, int activity, ReadOnlySpan<int> steps, ref uint random)
    {
        if (activity == 0)
        {
            return;
        }

        // One draw serves a row, since each weight is still right on average.
        var dither = Dither(ref random);
        var row = Weights.AsSpan(input * Columns, steps.Length);
        var rest = remainders.AsSpan(input * Columns, steps.Length);
        for (var j = 0; j < steps.Length; j++)
        {
            Change(ref row[j], ref rest[j], ((long)activity * steps[j]) + dither);
        }

        Work.Add(macs: Columns, acs: 0, accesses: 4L * Columns);
    }

    public void LearnBiases(int activity, ReadOnlySpan<int> steps, ref uint random)
    {
        var bits = Random(ref random);
        for (var j = 0; j < biases.Length; j++)
        {
            biases[j] = Saturate32(biases[j] + ShiftRandomly((long)activity * steps[j], RandomBits, bits));
        }
    }

    /// <summary>Adds to one weight a change in Q32 of the unit, which includes a <see cref="Dither"/>.</summary>
    public void Change(int at, long change) => Change(ref Weights[at], ref remainders[at], change);

    // With 128 added to the weight, the two bytes make one unsigned number. A remainder of 128 is none.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Change(ref sbyte weight, ref byte remainder, long change)
    {
        var total = ((long)(((weight + 128) << 8) | remainder) << RandomBits) + change;
        if (total is < Lowest or > Highest)
        {
            total = Math.Clamp(total, Lowest, Highest);
        }

        (weight, remainder) = ((sbyte)((total >> 32) - 128), (byte)(total >> RandomBits));
    }
}
