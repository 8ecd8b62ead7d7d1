using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Cascade.Float.Recurrent;

/// <summary>
/// The bins that wait for the recurrent learner, with their goals. It takes them a few at a time, since its weights and the
/// rest of the decoder's do not fit in a core's cache together.
/// </summary>
internal sealed class LessonQueue(DecoderState state, RecurrentShape shape)
{
    public const int Bins = 8;

    private readonly Matrix inputs = state.Matrix("recurrent.queue.inputs", Bins, shape.Channels, StateRole.Learning);
    private readonly Matrix goals = state.Matrix("recurrent.queue.goals", Bins, shape.Goals, StateRole.Learning);
    private readonly byte[] marks = state.Array<byte>("recurrent.queue.marks", Bins, StateRole.Learning);
    private readonly int[] count = state.Indices("recurrent.queue.count", 1, Bins + 1, StateRole.Learning);
    private readonly byte[] hasRun = state.Array<byte>("recurrent.has_run", 1, StateRole.Eligibility);

    public bool IsFull => count[0] == Bins;

    public void Add(ReadOnlySpan<float> paddedInput)
    {
        paddedInput.CopyTo(inputs.PaddedRow(count[0]));
        marks[count[0]++] = hasRun[0] == 0 ? CreditWindow.Starts : default;
        hasRun[0] = 1;
    }

    /// <summary>Gives the latest bin its goal. None waits if the queue was just taken over from a copy of the model.</summary>
    public void Label(ReadOnlySpan<float> goal)
    {
        if (count[0] > 0)
        {
            goal.CopyTo(goals.Row(count[0] - 1));
            marks[count[0] - 1] |= CreditWindow.Taught;
        }
    }

    public ReadOnlySpan<float> Input(int bin) => inputs.PaddedRow(bin);

    public ReadOnlySpan<float> Goal(int bin) => goals.Row(bin);

    public bool Has(int bin, byte mark) => (marks[bin] & mark) != 0;

    public void Clear() => count[0] = 0;
}
