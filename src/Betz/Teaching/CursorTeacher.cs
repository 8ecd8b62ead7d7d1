using System.Numerics;
using Betz.Models;
using Betz.Numerics;

namespace Betz.Teaching;

/// <summary>
/// Turns the cursor into lessons for a model's aligner: the intent toward the goal where that is known, and else the intent that
/// is inferred a little later. The decoder itself stays as it is.
/// </summary>
internal sealed class CursorTeacher
{
    /// <summary>Finer bins are pooled to about this for the inference.</summary>
    private const double TickSeconds = 0.02;

    /// <summary>Real noise is not independent from bin to bin, so no population is trusted beyond this κ a second.</summary>
    private const double MostSurenessPerSecond = 100;

    /// <summary>In typical intents: a larger push is an artefact.</summary>
    private const float LongestPush = 3;

    private readonly Screen screen;
    private readonly CursorTrack track;
    private readonly GoalInference inference;
    private readonly Realignment realignment;
    private readonly Matrix waiting;
    private readonly int binsPerTick;
    private Sighting sighting = new() { Begins = true };
    private int binsInTick;
    private long taught;

    public CursorTeacher(Model model, Screen screen)
    {
        this.screen = screen;
        binsPerTick = (int)Math.Max(1, Math.Round(TickSeconds / model.BinSeconds));
        var tickSeconds = binsPerTick * model.BinSeconds;
        var strength = model.InputScaler.Aligner!.FirstStrength;
        var sureness = Math.Min(binsPerTick * strength * strength, MostSurenessPerSecond * Math.Min(tickSeconds, 0.05));
        track = new CursorTrack(screen, model.BinSeconds);
        inference = new GoalInference(screen, tickSeconds, (float)sureness);
        realignment = new Realignment(model);
        waiting = new Matrix((inference.Memory + 1) * binsPerTick, model.Channels);
    }

    public bool IsAtWall { get; private set; }

    public Screen Screen => screen;

    /// <inheritdoc cref="Realignment.SecondsUntuned"/>
    public double SecondsUntuned => realignment.SecondsUntuned;

    /// <summary>The goal if it is known, or else where it seems to be.</summary>
    public Vector3? BelievedGoal => track.Goal ?? (track.Cursor is null ? null : inference.BelievedGoal);

    /// <summary>Whether a bin with this cursor can give a lesson.</summary>
    public bool CanUse(ReadOnlySpan<float> cursor) => screen.Place(cursor) is { } place && screen.Shows(place);

    /// <summary>Writes the outputs that a bin's goal calls for, if it has one. A click is left as it was predicted.</summary>
    public bool TryIntend(RunBin bin, Span<float> target)
    {
        if (screen.Place(bin.Cursor) is not { } cursor || screen.Place(bin.Goal) is not { } goal || !screen.Shows(cursor))
        {
            return false;
        }

        bin.Prediction.CopyTo(target);
        realignment.ToOutputs(Screen.IntentToward(goal - cursor), target);
        return true;
    }

    /// <summary>Takes each bin once, in order. Returns whether it gives a lesson, now or once its goal is inferred.</summary>
    public bool Observe(RunBin bin, bool isFit)
    {
        var place = screen.Place(bin.Cursor);
        IsAtWall = place is not null && !screen.IsClearOfWalls(place.Value);
        track.Follow(isFit ? place : null, isFit ? screen.Place(bin.Goal) : null, bin.Is(BinFacts.Restarts));
        if (track.Cursor is not { } cursor)
        {
            return false;
        }

        var push = realignment.Watch(bin, track.SecondsStuck);
        TeachInferred();
        var infers = track.Goal is null && track.SecondsStuck == 0;
        if (track.HasJumped || !infers)
        {
            binsInTick = 0;
            sighting = new() { Begins = true };
        }

        if (infers)
        {
            Sight(bin, cursor, push);
            return true;
        }

        if (track.Goal is not { } goal || !track.PursuesGoal)
        {
            return false;
        }

        realignment.Learn(bin.Seen, Screen.IntentToward(goal - cursor));
        return true;
    }

    /// <summary>Drops the bins that wait for their lesson.</summary>
    public void Forget()
    {
        inference.Forget();
        taught = inference.Ticks * binsPerTick;
        binsInTick = 0;
        sighting = new() { Begins = true };
    }

    private void Sight(RunBin bin, Vector3 cursor, Vector3 push)
    {
        bin.Seen.CopyTo(Waiting((inference.Ticks * binsPerTick) + binsInTick));
        sighting = sighting with
        {
            Cursor = cursor,
            Push = sighting.Push + (push / binsPerTick),
            Clicks = sighting.Clicks || bin.Is(BinFacts.Clicked),
        };
        if (++binsInTick < binsPerTick)
        {
            return;
        }

        var excess = Math.Max(1, sighting.Push.Length() / LongestPush);
        inference.Add(sighting with { Push = sighting.Push / excess });
        binsInTick = 0;
        sighting = new() { Begins = sighting.Clicks };
    }

    // A block of intents comes at once, and its lessons are spread over the bins until the next.
    private void TeachInferred()
    {
        if (taught < inference.Labelled * binsPerTick)
        {
            realignment.Learn(Waiting(taught), inference.IntentAt(taught / binsPerTick));
            taught++;
        }
    }

    private Span<float> Waiting(long index) => waiting.Row((int)(index % waiting.Rows));
}
