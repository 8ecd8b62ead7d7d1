using Betz.State;

namespace Betz.Decoders.Integer;

/// <summary>
/// A decoder that predicts and learns in integers, exactly as its C source does. It is given counts as they are, and scales
/// them itself. This class is the only place where floats come in and go out.
/// </summary>
internal abstract class IntegerDecoder : ITargetLearner, IInputLearner, IObservableDecoder
{
    /// <summary>Targets and outputs are in Q11 of the standardised target.</summary>
    public const int TargetBits = 11;

    /// <summary>A family's inputs are in Q8, of standard deviations or of counts as its float twin's are.</summary>
    public const int InputBits = 8;

    private readonly short[] counts, movement;

    protected IntegerDecoder(DecoderContext context)
    {
        State = context.State;
        Layout = new IntegerLayout(State);
        counts = new short[Layout.Size("CHANNELS", context.Channels)];
        movement = new short[Layout.Size("OUTPUTS", context.Outputs)];
        Input = new IntegerInput(Layout, context);
    }

    public DecoderState State { get; }

    /// <summary>Where a family takes all its arrays and constants from.</summary>
    public IntegerLayout Layout { get; }

    public IntegerInput Input { get; }

    /// <summary>The file of the C twin, such as <c>cascade.c</c>.</summary>
    public abstract string SourceName { get; }

    /// <summary><c>betz_tracking</c> in C.</summary>
    public bool LearnsFromInputs { get; set; }

    /// <summary>How often values were cut to fit. It is no part of the state, and C does not count.</summary>
    public Saturation Saturation { get; } = new();

    public long? PackedBytes => Layout.InferenceBytes;

    /// <summary>Rounds and saturates a count. One that is not finite becomes <see cref="IntegerInput.Missing"/>.</summary>
    public static short ToCount(float value) =>
        float.IsFinite(value) ? Fixed.Saturate16(Fixed.Round(value)) : IntegerInput.Missing;

    /// <summary>Rounds and saturates a standardised target.</summary>
    public static short ToTarget(float value) => Fixed.Saturate16(Fixed.Round(value, TargetBits));

    /// <summary>Fills the family's buffers from its float twin. The input scaling has been taken over already.</summary>
    /// <param name="trained">A copy of the float decoder, which may be run and changed.</param>
    /// <param name="calibration">Training data, scaled as the float decoder sees it.</param>
    public abstract void Adopt(IDecoder trained, IReadOnlyList<Stretch> calibration);

    public abstract void Show(IActivityObserver observer);

    public void Predict(ReadOnlySpan<float> input, Span<float> output)
    {
        for (var c = 0; c < counts.Length; c++)
        {
            counts[c] = ToCount(input[c]);
        }

        Predict(counts, movement);
        for (var o = 0; o < movement.Length; o++)
        {
            output[o] = movement[o] / (float)(1 << TargetBits);
        }
    }

    public void Learn(ReadOnlySpan<float> target)
    {
        for (var o = 0; o < movement.Length; o++)
        {
            movement[o] = ToTarget(target[o]);
        }

        Learn(movement);
    }

    /// <summary><c>betz_predict</c> in C.</summary>
    public void Predict(ReadOnlySpan<short> counts, Span<short> outputs)
    {
        var scaled = Input.Scale(counts, LearnsFromInputs);
        PredictScaled(scaled, outputs);
        Saturation.Inputs += CountExtremes(scaled);
        Saturation.Outputs += CountExtremes(outputs);
    }

    /// <summary><c>betz_learn</c> in C, which starts with <c>if (!betz_input_take_label()) return;</c>.</summary>
    public void Learn(ReadOnlySpan<short> targets)
    {
        if (Input.TakeLabel())
        {
            LearnScaled(targets);
        }
    }

    /// <summary>Advances by one bin of inputs in Q8, which stay in <see cref="IntegerInput.Scaled"/> until the next.</summary>
    protected abstract void PredictScaled(ReadOnlySpan<short> input, Span<short> outputs);

    /// <summary>Learns from the bin that was predicted last; at most once per prediction.</summary>
    protected abstract void LearnScaled(ReadOnlySpan<short> targets);

    private static int CountExtremes(ReadOnlySpan<short> values) =>
        values.Count(short.MaxValue) + values.Count((short)-short.MaxValue);
}
