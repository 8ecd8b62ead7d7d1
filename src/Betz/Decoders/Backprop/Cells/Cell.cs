using System.Numerics;
using Betz.Numerics;

namespace Betz.Decoders.Backprop.Cells;

/// <summary>
/// The element-wise equations of a layer: from weighted sums (drives) and the step before to an output and a memory. The same
/// code runs one bin of a stream and one step of a batch.
/// </summary>
internal abstract class Cell
{
    /// <summary>The weights that read the layer's input.</summary>
    public virtual IReadOnlyList<Connection> Inputs => [new("input", 0)];

    /// <summary>The weights that read the layer's output of the step before.</summary>
    public virtual IReadOnlyList<Connection> Feedback => [];

    public virtual bool HasMemory => false;

    /// <summary>What is added to a drive's random first bias.</summary>
    public virtual float InitialBias(int drive, Rng random) => 0;

    /// <summary>Writes the output and the memory. It may leave in the drives what <see cref="Backward"/> needs.</summary>
    public abstract void Forward(in CellStep step);

    /// <summary>Replaces each drive by the loss's derivative with respect to it.</summary>
    public abstract void Backward(in CellStep step, in CellErrors errors);

    public virtual void Show(IActivityObserver observer, ReadOnlySpan<float> output) => observer.Activations(output);

    /// <summary>The bias of a gate that keeps its state for a random number of steps, up to the given one.</summary>
    protected static float RetentionBias(double steps, Rng random) => MathF.Log(random.Uniform(1, Math.Max(1, steps)));
}

/// <summary>A weight matrix by its saved name, and the drive that it adds to.</summary>
internal readonly record struct Connection(string Name, int Drive, bool Biased = true);

/// <summary>The rows of one step. The drives start at row <paramref name="First"/> of their matrices.</summary>
internal readonly record struct CellStep(
    Matrix[] Drives, int First, RowBlock EarlierOutput, RowBlock Output, RowBlock EarlierMemory, RowBlock Memory)
{
    public RowBlock DriveRows(int drive) => new(Drives[drive], First, Output.Count);

    public Span<Vector<float>> Drive(int drive) => DriveRows(drive).Vectors;
}

/// <summary>
/// Derivatives of the loss. A cell reads <paramref name="Output"/>, adds its direct share to <paramref name="EarlierOutput"/>,
/// and moves <paramref name="Memory"/> one step back in place.
/// </summary>
internal readonly record struct CellErrors(RowBlock Output, RowBlock EarlierOutput, RowBlock Memory);
