using System.Runtime.CompilerServices;
using Betz.State;

namespace Betz.Decoders.Integer;

/// <summary>One array of an integer decoder, which C knows as <c>betz_NAME</c>.</summary>
/// <param name="Name">A C identifier in lower case.</param>
/// <param name="Values">The live array, of an integer type.</param>
/// <param name="Bytes">Its size.</param>
/// <param name="Role">Without learning, weights never change either.</param>
/// <param name="IsConstant">Whether it never changes, even in learning.</param>
/// <param name="IsLearningOnly">Whether a build that neither learns nor tracks its inputs can leave it out.</param>
internal sealed record IntegerBuffer(string Name, Array Values, long Bytes, StateRole Role, bool IsConstant, bool IsLearningOnly);

/// <summary>Hands out an integer decoder's arrays from its state, and lists them and its sizes for generated code.</summary>
internal sealed class IntegerLayout(DecoderState state)
{
    private readonly List<IntegerBuffer> buffers = [];
    private readonly List<(string Name, int Value)> sizes = [];

    /// <summary>Every array, working space too.</summary>
    public IReadOnlyList<IntegerBuffer> Buffers => buffers;

    /// <summary>The numbers that C knows as the macros <c>BETZ_NAME</c>. Names are in upper case.</summary>
    public IReadOnlyList<(string Name, int Value)> Sizes => sizes;

    /// <summary>All that prediction needs: weights, constants, activity and working space.</summary>
    public long InferenceBytes => buffers.Where(buffer => !buffer.IsLearningOnly).Sum(buffer => buffer.Bytes);

    public long LearningBytes => buffers.Sum(buffer => buffer.Bytes);

    /// <summary>Lists a number that follows from the settings alone, and returns it.</summary>
    public int Size(string name, int value)
    {
        if (!sizes.Contains((name, value)))
        {
            sizes.Add((name, value));
        }

        return value;
    }

    /// <summary>An array that changes. The roles Learning and Eligibility imply <paramref name="learningOnly"/>.</summary>
    public T[] Array<T>(string name, long length, StateRole role, bool learningOnly = false)
        where T : unmanaged => List(name, state.Array<T>(name, Fixed.Saturate32(length), role), role, false, learningOnly);

    /// <summary>An array that only conversion writes.</summary>
    public T[] Constant<T>(string name, long length, bool learningOnly = false)
        where T : unmanaged
    {
        var role = learningOnly ? StateRole.Learning : StateRole.Weights;
        return List(name, state.Array<T>(name, Fixed.Saturate32(length), role), role, true, learningOnly);
    }

    /// <summary>
    /// Positions, counters or shifts from 0 to <paramref name="limit"/> − 1. A checkpoint with others is refused.
    /// </summary>
    public int[] Indices(string name, int length, int limit, StateRole role, bool learningOnly = false, bool constant = false) =>
        List(name, state.Indices(name, length, limit, role), role, constant, learningOnly);

    /// <summary>A countdown of so many bins, which C knows as <c>betz_warm_for</c> and <c>BETZ_WARM_BINS</c>.</summary>
    public Warmth Warmth(int bins) => new(Indices("warm_for", 1, bins + 1, StateRole.Eligibility), Size("WARM_BINS", bins));

    private T[] List<T>(string name, T[] values, StateRole role, bool constant, bool learningOnly)
    {
        learningOnly |= role is StateRole.Learning or StateRole.Eligibility;
        buffers.Add(new IntegerBuffer(name, values, values.LongLength * Unsafe.SizeOf<T>(), role, constant, learningOnly));
        return values;
    }
}
