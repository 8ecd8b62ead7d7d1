using Betz.State;

namespace Betz.Encoders;

/// <summary>Two neurons a signal, as in an event camera: one fires for each step up, the other for each step down.</summary>
internal sealed class DeltaEncoder(DecoderState state, int signals, int steps) : SignalEncoder(state, signals, 2)
{
    // The level that the spikes so far add up to, in steps.
    private readonly float[] reported = state.Array<float>("encoder_reported", signals, StateRole.Activity);
    private readonly byte[] started = state.Array<byte>("encoder_started", signals, StateRole.Activity);

    protected override void Fire(int signal, float level, Span<float> spikes)
    {
        if (started[signal] == 0)
        {
            (reported[signal], started[signal]) = (level * steps, 1);
        }

        var change = MathF.Truncate((level * steps) - reported[signal]);
        reported[signal] += change;

        // A jump across more than the whole range is cut short, and leaves no backlog of spikes.
        (spikes[0], spikes[1]) = (Math.Clamp(change, 0, steps), Math.Clamp(-change, 0, steps));
    }
}
