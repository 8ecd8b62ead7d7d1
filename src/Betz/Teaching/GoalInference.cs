using System.Numerics;
using System.Numerics.Tensors;
using Betz.Numerics;

namespace Betz.Teaching;

/// <summary>What one tick of the inference saw.</summary>
internal readonly record struct Sighting(Vector3 Cursor, Vector3 Push)
{
    /// <summary>Whether the goal may be a new one, as after a jump, a gap or a click.</summary>
    public bool Begins { get; init; }

    public bool Clicks { get; init; }
}

/// <summary>
/// Infers what a person meant from where the cursor was and how they pushed it: a hidden Markov model over a grid of goals
/// (after Wilson et al. 2025), smoothed over a fixed lag so that its memory is constant.
/// </summary>
internal sealed class GoalInference
{
    /// <summary>A tick is judged with at least this much hindsight. One pass back serves a whole block of ticks.</summary>
    private const double LagSeconds = 1.5, BlockSeconds = 0.5;

    private const double ChangesPerSecond = 0.02;

    private readonly GoalGrid grid;
    private readonly int lag, block;
    private readonly float changeChance, sureness;
    private readonly Matrix beliefs, evidence, work;
    private readonly Sighting[] sightings;
    private readonly Vector3[] intents;

    public GoalInference(Screen screen, double tickSeconds, float sureness)
    {
        this.sureness = sureness;
        grid = new GoalGrid(screen);
        lag = (int)Math.Ceiling(LagSeconds / tickSeconds);
        block = (int)Math.Ceiling(BlockSeconds / tickSeconds);
        changeChance = (float)Math.Min(0.5, ChangesPerSecond * tickSeconds);
        beliefs = new Matrix(lag + block, grid.Goals);
        evidence = new Matrix(lag + block, grid.Goals);
        work = new Matrix(2, grid.Goals);
        sightings = new Sighting[lag + block];
        intents = new Vector3[Memory];
    }

    /// <summary>An intent can be read until this many ticks after its own.</summary>
    public int Memory => lag + (2 * block) + 1;

    public long Ticks { get; private set; }

    /// <summary>How many ticks have their intent.</summary>
    public long Labelled { get; private set; }

    /// <summary>Where the goal now seems to be, with no hindsight; null at rest.</summary>
    public Vector3? BelievedGoal => Ticks > Labelled ? grid.MeanGoal(beliefs.Row(Slot(Ticks - 1))) : null;

    public Vector3 IntentAt(long tick) => intents[tick % intents.Length];

    public void Add(Sighting sighting)
    {
        var slot = Slot(Ticks);
        sightings[slot] = sighting with { Begins = sighting.Begins || Ticks == Labelled };
        var likelihood = evidence.PaddedRow(slot);
        grid.Weigh(sighting.Cursor, sighting.Push, sureness, likelihood);
        if (sighting.Clicks)
        {
            grid.WeighClick(sighting.Cursor, likelihood);
        }

        // Forward: α ← e ⊙ ((1 − ε) α + ε prior).
        var change = ChangeBefore(slot);
        var belief = beliefs.PaddedRow(slot);
        TensorPrimitives.Multiply(beliefs.PaddedRow(Slot(Ticks + sightings.Length - 1)), 1 - change, belief);
        TensorPrimitives.MultiplyAdd(grid.Prior, change, belief, belief);
        TensorPrimitives.Multiply(belief, likelihood, belief);
        TensorPrimitives.Multiply(belief, 1 / TensorPrimitives.Sum(belief), belief);
        if (++Ticks - Labelled == sightings.Length)
        {
            LabelBlock();
        }
    }

    /// <summary>Drops the ticks that have no intent yet.</summary>
    public void Forget() => Labelled = Ticks;

    // Backward: β ← (1 − ε) e ⊙ β + ε Σ prior ⊙ e ⊙ β, scaled so that the sum is 1. The intent is the mean under α ⊙ β.
    private void LabelBlock()
    {
        var hindsight = work.PaddedRow(0);
        var smoothed = work.PaddedRow(1);
        hindsight.Fill(1);
        for (var tick = Ticks - 1; tick >= Labelled; tick--)
        {
            var slot = Slot(tick);
            if (tick < Labelled + block)
            {
                TensorPrimitives.Multiply(beliefs.PaddedRow(slot), hindsight, smoothed);
                intents[tick % intents.Length] = grid.MeanIntent(sightings[slot].Cursor, smoothed);
            }

            var change = ChangeBefore(slot);
            TensorPrimitives.Multiply(hindsight, evidence.PaddedRow(slot), hindsight);
            TensorPrimitives.Multiply(hindsight, (1 - change) / TensorPrimitives.Dot(hindsight, grid.Prior), hindsight);
            TensorPrimitives.Add(hindsight, change, hindsight);

            // Padding has no prior to hold it in check.
            hindsight[grid.Goals..].Clear();
        }

        Labelled += block;
    }

    private float ChangeBefore(int slot) => sightings[slot].Begins ? 1 : changeChance;

    private int Slot(long tick) => (int)(tick % sightings.Length);
}
