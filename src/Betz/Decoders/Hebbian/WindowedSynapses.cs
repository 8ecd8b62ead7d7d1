using System.Numerics;
using System.Numerics.Tensors;
using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Hebbian;

/// <summary>
/// The rule of <see cref="PlainSynapses"/> without its per-synapse buffers. Traces are cleared every K steps and each step
/// adds one outer product, so W(t) = W₀ + Σₛ a(t − s) δₛ pₛᵀ and G = Σₛ g(K − s) δₛ pₛᵀ.
/// This keeps the window's pairs δₛ, pₛ and writes to W₀ once a window. It takes one Hebbian term per update.
/// </summary>
internal sealed class WindowedSynapses : Synapses
{
    private readonly WindowGains gains;
    private readonly Matrix deltas;

    // One row per input and one column per step, so that a silent input is skipped here as it is in the weights.
    private readonly Matrix activities;
    private readonly float[] activityNorms;
    private readonly double[] accumulatorSquares;

    // What each neuron's norm cannot pass before the window ends, given the terms so far.
    private readonly Matrix normBounds;

    // The steps whose fast updates W₀ already holds.
    private readonly int[] settled;
    private readonly Matrix perStep;
    private readonly float[] incoming;

    // Synapses onto the same neurons, which are given each δ first.
    private readonly WindowedSynapses? leader;

    public WindowedSynapses(DecoderState state, Wiring wiring, Plasticity rule, WindowedSynapses? leader)
        : base(state, wiring, rule)
    {
        this.leader = leader;
        var name = wiring.Name;
        gains = new WindowGains(state, name, rule);
        deltas = state.Matrix($"{name}.deltas", rule.Window, wiring.Neurons, StateRole.Learning);
        activities = state.Matrix($"{name}.activities", wiring.Rows, rule.Window, StateRole.Learning);
        activityNorms = state.Array<float>($"{name}.activity_norms", rule.Window, StateRole.Learning);
        accumulatorSquares = state.Array<double>($"{name}.accumulator_squares", 1, StateRole.Learning);
        normBounds = state.Matrix($"{name}.norm_bounds", 1, wiring.Neurons, StateRole.Learning);
        settled = state.Indices($"{name}.settled", 1, rule.Window, StateRole.Learning);
        perStep = state.Matrix($"{name}.per_step", 3, rule.Window, StateRole.Scratch);
        incoming = state.Array<float>($"{name}.incoming", wiring.Rows, StateRole.Scratch);
    }

    private bool HasPendingTerms => Step > settled[0];

    public override void Initialise(Action<Matrix> fill)
    {
        base.Initialise(fill);
        SumSquares(normBounds.Values);
        TensorPrimitives.Sqrt(normBounds.Values, normBounds.Values);
    }

    public override void Drive(ReadOnlySpan<float> activity, Span<float> membranes)
    {
        base.Drive(activity, membranes);
        if (HasPendingTerms)
        {
            var overlaps = Zeros(0, Step);
            Kernels.AddRows(activities, Active, overlaps);
            Multiply(overlaps, PendingGains(), overlaps);
            Kernels.AddRows(deltas, overlaps[..Step], membranes);
        }
    }

    public override void SendBack(ReadOnlySpan<float> errors, Span<float> inputErrors)
    {
        base.SendBack(errors, inputErrors);
        if (HasPendingTerms)
        {
            var overlaps = Zeros(0, Step);
            Kernels.AddDots(deltas, errors, overlaps[..Step]);
            Multiply(overlaps, PendingGains(), overlaps);
            Kernels.AddDots(activities, overlaps, inputErrors);
        }
    }

    public override void Accumulate(ReadOnlySpan<float> delta, ReadOnlySpan<float> activity)
    {
        var now = Step;
        delta.CopyTo(deltas.PaddedRow(now));

        // Before the new column is written: reading whole rows straight after would wait on each store.
        GatherActive(activity);
        var activityOverlaps = Zeros(0, now + 1);
        Kernels.AddRows(activities, Active, activityOverlaps);
        var rows = Active.Indices;
        var values = Active.Values;
        var column = activities.Values[now..];
        var stride = activities.Stride;
        for (var k = 0; k < rows.Length; k++)
        {
            column[rows[k] * stride] = values[k];
        }

        activityOverlaps[now] = TensorPrimitives.SumOfSquares(values);
        activityNorms[now] = MathF.Sqrt(activityOverlaps[now]);

        // ‖G‖² = Σₛ Σᵣ gₛ gᵣ (δₛ·δᵣ)(pₛ·pᵣ), one s a step, to spare the consolidating step.
        if (leader is null)
        {
            Kernels.AddDots(deltas, delta, Zeros(2, now + 1)[..(now + 1)]);
        }

        var deltaOverlaps = (leader ?? this).perStep.Row(2);
        var g = gains.Consolidated;
        var earlier = 0.0;
        for (var r = 0; r < now; r++)
        {
            earlier += (double)g[r] * deltaOverlaps[r] * activityOverlaps[r];
        }

        accumulatorSquares[0] += g[now] * ((2 * earlier) + ((double)g[now] * deltaOverlaps[now] * activityOverlaps[now]));
    }

    public override void Update()
    {
        if (++Step == Rule.Window)
        {
            Consolidate();
        }
        else if (RaiseNormBounds())
        {
            var bounds = normBounds.Row(0);
            for (var neuron = 0; neuron < bounds.Length; neuron++)
            {
                if (bounds[neuron] > Rule.Cap)
                {
                    bounds[neuron] = CapNeuron(neuron) + GrowthToCome(neuron);
                }
            }
        }
    }

    public override void Settle()
    {
        if (HasPendingTerms)
        {
            AddTerms(PendingGains(), squares: []);
            settled[0] = Step;
        }
    }

    private static void Multiply(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> product)
    {
        var x = left.Vectors();
        var y = right.Vectors();
        var z = product.Vectors();
        for (var i = 0; i < z.Length; i++)
        {
            z[i] = x[i] * y[i];
        }
    }

    private Span<float> Zeros(int slot, int steps)
    {
        var values = perStep.PaddedRow(slot)[..Matrix.Padded(steps)];
        values.Clear();
        return values;
    }

    /// <summary>The share of each step's term that belongs to W(t) and is not yet in W₀.</summary>
    private Span<float> PendingGains()
    {
        var pending = Zeros(1, Step);
        gains.Between(settled[0], Step, pending);
        return pending;
    }

    /// <summary>W₀ += Σₛ sharesₛ δₛ pₛᵀ. Given room, it sums the new squares too, while each row is still in the cache.</summary>
    private void AddTerms(ReadOnlySpan<float> shares, Span<float> squares)
    {
        var scaled = Zeros(0, Step);
        for (var row = 0; row < Weights.Rows; row++)
        {
            Multiply(activities.PaddedRow(row), shares, scaled);
            Active.Gather(scaled);
            Active.Shorten(Step);
            Kernels.AddRows(deltas, Active, Weights.PaddedRow(row));
            if (!squares.IsEmpty)
            {
                AddSquares(row, squares);
            }
        }

        Work.Add(macs: (long)Weights.Rows * Step, acs: 0, accesses: ((long)Weights.Rows * Step) + (2 * Wiring.Synapses));
    }

    private void Consolidate()
    {
        var shares = PendingGains();
        var gain = Rule.ConsolidationGain(accumulatorSquares[0], Wiring.Rows * Wiring.Neurons);
        TensorPrimitives.MultiplyAdd(gains.Consolidated, gain, shares[..Step], shares[..Step]);
        normBounds.Values.Clear();
        AddTerms(shares, normBounds.Values);
        ApplyCap(normBounds.Values);
        activities.Values.Clear();
        (Step, settled[0], accumulatorSquares[0]) = (0, 0, 0);
    }

    /// <summary>Adds the newest term by the triangle inequality, and tells whether any bound is over the cap.</summary>
    private bool RaiseNormBounds()
    {
        var bounds = normBounds.Values.Vectors();
        var delta = deltas.PaddedRow(Step - 1).Vectors();
        var reach = new Vector<float>(gains.Greatest * activityNorms[Step - 1]);
        var highest = Vector<float>.Zero;
        for (var i = 0; i < bounds.Length; i++)
        {
            bounds[i] += reach * Vector.Abs(delta[i]);
            highest = Vector.MaxNative(highest, bounds[i]);
        }

        return Vector.GreaterThanAny(highest, new Vector<float>(Rule.Cap));
    }

    /// <summary>Works out one neuron's weights in W(t), halves them through W₀ if need be, and returns their norm.</summary>
    private float CapNeuron(int neuron)
    {
        var shares = PendingGains();
        for (var s = 0; s < Step; s++)
        {
            shares[s] *= deltas[s, neuron];
        }

        for (var row = 0; row < incoming.Length; row++)
        {
            incoming[row] = Weights[row, neuron];
        }

        Kernels.AddDots(activities, shares, incoming);
        var norm = TensorPrimitives.Norm(incoming);
        var scale = Rule.CapScale(norm);
        for (var row = 0; scale < 1 && row < incoming.Length; row++)
        {
            Weights[row, neuron] -= (1 - scale) * incoming[row];
        }

        return scale * norm;
    }

    /// <summary>The most that the terms so far can still add to a neuron's norm in this window.</summary>
    private float GrowthToCome(int neuron)
    {
        var applied = gains.After(Step);
        var growth = 0f;
        for (var s = 0; s < applied.Length; s++)
        {
            growth += (gains.Greatest - applied[s]) * MathF.Abs(deltas[s, neuron]) * activityNorms[s];
        }

        return growth;
    }
}
