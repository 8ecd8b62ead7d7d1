using Betz.Decoders.Cascade.Float.Parts;
using Betz.Decoders.Integer;
using Betz.State;
using static Betz.Decoders.Integer.Fixed;

namespace Betz.Decoders.Cascade.Integer.Parts;

/// <summary>What the two copies of the integer cascade share: sizes, constants, filters and working space.</summary>
internal sealed class IntegerCascadeFrame
{
    public const int Mixing = 0, First = 1, Second = 2, Readout = 3, Matrices = 4;

    /// <summary>Charges are in Q12, the first layer's spikes and all masks in Q8, and the readout's input in Q11.</summary>
    public const int ChargeBits = 12, SpikeBits = 8, TraceBits = 11;

    /// <summary>Keeps every sum of products below 2⁴⁷.</summary>
    private const int MostRows = 1 << 16;

    private readonly int[] starts = new int[Matrices + 1];

    public IntegerCascadeFrame(CascadeSettings options, DecoderContext context, IntegerLayout layout, Saturation saturation)
    {
        Saturation = saturation;
        Stages = layout.Size("STAGES", options.Filters.Count);
        var latents = layout.Size("LATENTS", options.Latents);
        var (first, second) = (layout.Size("FIRST", options.Hidden[0]), layout.Size("SECOND", options.Hidden[1]));
        Rows = [context.Channels, (Stages * latents) + 1, first + 1, (2 * second) + 1];
        Columns = [latents, first, second, context.Outputs + 1];
        if (Rows.Max() > MostRows)
        {
            throw new InvalidInputException(
                $"An integer cascade sums at most {MostRows} inputs a neuron. Use a smaller network.");
        }

        for (var m = 0; m < Matrices; m++)
        {
            starts[m + 1] = Saturate32(starts[m] + ((long)Rows[m] * Columns[m]));
        }

        Gains = layout.Constant<int>("gains", Matrices);
        FilterLosses = layout.Constant<int>("filter_losses", Stages);
        FilterGains = layout.Constant<int>("filter_gains", Stages);
        MembraneLoss = layout.Constant<int>("membrane_loss", 1);
        TraceLoss = layout.Constant<int>("trace_loss", 1);
        BiasInput = layout.Constant<short>("bias_input", 1);
        Sums = layout.Array<long>("sums", Columns.Max(), StateRole.Scratch);
        Mixed = layout.Array<short>("mixed", latents, StateRole.Scratch);
        Currents = layout.Array<short>("currents", first + second, StateRole.Scratch);
    }

    public Saturation Saturation { get; }

    public int Stages { get; }

    public int[] Rows { get; }

    public int[] Columns { get; }

    public int Synapses => starts[Matrices];

    /// <summary>For each matrix, the factor from a sum over 16-bit weights to the format of what it feeds.</summary>
    public int[] Gains { get; }

    public int[] FilterLosses { get; }

    public int[] FilterGains { get; }

    public int[] MembraneLoss { get; }

    public int[] TraceLoss { get; }

    /// <summary>The first layer's constant input, in the format that calibration chose for the filters.</summary>
    public short[] BiasInput { get; }

    public long[] Sums { get; }

    public short[] Mixed { get; }

    /// <summary>Of both spiking layers, in Q8, as the copy that responded last left them.</summary>
    public short[] Currents { get; }

    /// <summary>Where a matrix lies among all the weights.</summary>
    public Range Place(int matrix) => starts[matrix]..starts[matrix + 1];

    /// <summary>Moves on one row of <paramref name="stages"/> per stage, each fed by the one before.</summary>
    public void Filter(Span<short> stages, ReadOnlySpan<short> input)
    {
        for (var f = 0; f < Stages; f++)
        {
            var stage = stages.Slice(f * input.Length, input.Length);
            FilterStage(f, stage, input);
            input = stage;
        }
    }

    /// <summary>Eight more bits are kept until the sum is made.</summary>
    public void FilterStage(int f, Span<short> stage, ReadOnlySpan<short> input)
    {
        for (var i = 0; i < stage.Length; i++)
        {
            long kept = Decay(stage[i] * 256, FilterLosses[f]);
            stage[i] = Saturation.Fit(Shift(kept + Scale(input[i] * 256, FilterGains[f]), 8));
        }
    }
}
