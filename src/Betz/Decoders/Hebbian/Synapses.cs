using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Hebbian;

/// <summary>The name and size of a weight matrix. A bias is one more presynaptic unit, whose activity is 1.</summary>
internal readonly record struct Wiring(string Name, int Inputs, int Neurons, bool HasBias)
{
    public int Rows => Inputs + (HasBias ? 1 : 0);

    public long Synapses => (long)Rows * Neurons;
}

/// <summary>
/// One plastic weight matrix. Spans over its neurons are padded rows; spans over its inputs have their exact length.
/// </summary>
internal abstract class Synapses(DecoderState state, Wiring wiring, Plasticity rule)
{
    private readonly int[] step = state.Indices($"{wiring.Name}.step", 1, rule.Window, StateRole.Learning);

    public Wiring Wiring { get; } = wiring;

    /// <summary>One row per input, then the bias. It holds all that was learned only after <see cref="Settle"/>.</summary>
    public Matrix Weights { get; } = state.Matrix($"{wiring.Name}.weights", wiring.Rows, wiring.Neurons, StateRole.Weights);

    /// <summary>The updates made since the last consolidation.</summary>
    public int Step
    {
        get => step[0];
        protected set => step[0] = value;
    }

    protected Plasticity Rule { get; } = rule;

    protected SparseVector Active { get; } =
        state.Sparse($"{wiring.Name}.active", Math.Max(wiring.Rows, Matrix.Padded(rule.Window)));

    /// <summary>Sets the weights that learning starts from.</summary>
    public virtual void Initialise(Action<Matrix> fill) => fill(Weights);

    /// <summary>membranes += W · activity.</summary>
    public virtual void Drive(ReadOnlySpan<float> activity, Span<float> membranes)
    {
        GatherActive(activity);
        Kernels.AddRows(Weights, Active, membranes);
    }

    /// <summary>inputErrors = Wᵀ · errors.</summary>
    public virtual void SendBack(ReadOnlySpan<float> errors, Span<float> inputErrors)
    {
        inputErrors.Clear();
        Kernels.AddDots(Weights, errors, inputErrors);
    }

    /// <summary>Adds the Hebbian term δ · activityᵀ (eq. 1) to the traces.</summary>
    public abstract void Accumulate(ReadOnlySpan<float> delta, ReadOnlySpan<float> activity);

    /// <summary>Ends a learning step: the fast update, the consolidation if it is due, and the cap.</summary>
    public abstract void Update();

    /// <summary>Writes into <see cref="Weights"/> any change that is held elsewhere, without altering what is computed.</summary>
    public virtual void Settle()
    {
    }

    protected void GatherActive(ReadOnlySpan<float> activity)
    {
        Active.Gather(activity);
        if (Wiring.HasBias)
        {
            Active.Append(1);
        }
    }

    /// <summary>Finds the square of the norm of each neuron's incoming weights.</summary>
    protected void SumSquares(Span<float> squares)
    {
        squares.Clear();
        for (var row = 0; row < Weights.Rows; row++)
        {
            AddSquares(row, squares);
        }
    }

    protected void AddSquares(int row, Span<float> squares)
    {
        var sums = squares.Vectors();
        var w = Weights.PaddedRow(row).Vectors()[..sums.Length];
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += w[i] * w[i];
        }

        Work.Add(macs: Wiring.Neurons, acs: 0, accesses: Wiring.Neurons);
    }

    /// <summary>Halves each neuron's incoming weights until they fit the cap. It takes squared norms, and leaves norms.</summary>
    protected void ApplyCap(Span<float> norms)
    {
        TensorPrimitives.Sqrt(norms, norms);
        for (var neuron = 0; neuron < Wiring.Neurons; neuron++)
        {
            if (norms[neuron] > Rule.Cap)
            {
                var scale = Rule.CapScale(norms[neuron]);
                norms[neuron] *= scale;
                for (var row = 0; row < Weights.Rows; row++)
                {
                    Weights[row, neuron] *= scale;
                }
            }
        }
    }
}
