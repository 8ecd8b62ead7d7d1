using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>A kernel's length, and how many new steps its block needs for one keypoint.</summary>
internal readonly record struct BlockSize(int Kernel, int NewSteps)
{
    /// <summary>The steps behind the new outputs (Krausse et al. 2025, Algorithm 1).</summary>
    public int BufferSteps => NewSteps - 1 + Kernel;
}

/// <summary>
/// A convolution over time, then the larger of each two steps. A stream fills a buffer until a keypoint is due, and then
/// computes only the outputs that are new. Steps go in and come out one after another in one span.
/// </summary>
internal sealed class ConvolutionBlock : ILayer
{
    private readonly BlockSize size;
    private readonly float[] buffer;
    private readonly int[] waiting;
    private readonly float[] pooled;
    private readonly Matrix arrival;
    private readonly Matrix pair;
    private readonly SparseVector active;

    public ConvolutionBlock(
        string name, BlockSize size, int inputs, int filters, NumberFormat format, DecoderState state, Rng random)
    {
        (this.size, Inputs, Width, Format) = (size, inputs, filters, format);
        var window = (int)Math.Min((long)size.Kernel * inputs, int.MaxValue - 1);
        Synapses = new Synapses(state.Matrix($"{name}.weights", window + 1, filters, StateRole.Weights), window, 0);
        random.FillUniform(Synapses.Weights, Math.Sqrt(3.0 / window));
        buffer = state.Array<float>($"{name}.buffer", size.BufferSteps * inputs, StateRole.Activity);
        waiting = state.Indices($"{name}.waiting", 1, size.NewSteps, StateRole.Activity);
        pooled = state.Array<float>($"{name}.pooled", size.NewSteps / 2 * filters, StateRole.Scratch);
        arrival = state.Matrix($"{name}.arrival", 1, inputs, StateRole.Scratch);
        pair = state.Matrix($"{name}.pair", 2, filters, StateRole.Scratch);
        active = state.Sparse($"{name}.active", window);
    }

    public int Inputs { get; }

    public int Width { get; }

    public int Kernel => size.Kernel;

    /// <summary>What the buffer holds its inputs as.</summary>
    public NumberFormat Format { get; }

    /// <summary>A row for each input at each tap, the oldest tap first, and then the biases.</summary>
    public Synapses Synapses { get; }

    public IEnumerable<Synapses> Parameters => [Synapses];

    public int StepsFrom(int steps) => steps / 2;

    public ReadOnlySpan<float> Step(ReadOnlySpan<float> input)
    {
        for (; !input.IsEmpty; input = input[Inputs..])
        {
            Append(input[..Inputs]);
        }

        if (waiting[0] > 0)
        {
            return [];
        }

        for (var step = 0; step < size.NewSteps; step += 2)
        {
            Convolve(step, pair.PaddedRow(0));
            Convolve(step + 1, pair.PaddedRow(1));
            TensorPrimitives.Max(pair.Row(0), pair.Row(1), pooled.AsSpan(step / 2 * Width, Width));
        }

        return pooled;
    }

    public ReadOnlySpan<float> Show(IActivityObserver observer, ReadOnlySpan<float> input)
    {
        if (waiting[0] > 0)
        {
            return [];
        }

        for (var step = 0; step < size.NewSteps; step++)
        {
            observer.Synapses(Synapses.Weights, Window(step));
        }

        return pooled;
    }

    public ILayerPass CreatePass(BatchShape shape, Gradients gradients) => new ConvolutionPass(this, shape, gradients[Synapses]);

    /// <summary>Low-pass filters the weights, or their gradient, along the taps: forwards and then backwards.</summary>
    public void SmoothTaps(Matrix values, float decay)
    {
        for (var tap = 1; tap < Kernel; tap++)
        {
            TensorPrimitives.Lerp<float>(Tap(values, tap).Values, Tap(values, tap - 1).Values, decay, Tap(values, tap).Values);
        }

        for (var tap = Kernel - 2; tap >= 0; tap--)
        {
            TensorPrimitives.Lerp<float>(Tap(values, tap).Values, Tap(values, tap + 1).Values, decay, Tap(values, tap).Values);
        }
    }

    public RowBlock Tap(Matrix values, int tap) => new(values, tap * Inputs, Inputs);

    private void Append(ReadOnlySpan<float> step)
    {
        if (waiting[0] == 0)
        {
            buffer.AsSpan(size.NewSteps * Inputs).CopyTo(buffer);
        }

        step.CopyTo(arrival.Values);
        Format.Round(arrival.Values);
        arrival.Row(0).CopyTo(buffer.AsSpan((Kernel - 1 + waiting[0]) * Inputs));
        waiting[0] = (waiting[0] + 1) % size.NewSteps;
    }

    private void Convolve(int step, Span<float> paddedSum)
    {
        Synapses.Weights.PaddedRow(Synapses.Inputs).CopyTo(paddedSum);
        active.Gather(Window(step));
        Kernels.AddRows(Synapses.Weights, active, paddedSum);
    }

    private ReadOnlySpan<float> Window(int step) => buffer.AsSpan(step * Inputs, Synapses.Inputs);
}
