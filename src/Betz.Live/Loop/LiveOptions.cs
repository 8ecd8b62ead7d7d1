using Betz.Evaluation;

namespace Betz.Live.Loop;

internal sealed record LiveOptions
{
    public Adaptation Adaptation { get; init; }

    /// <summary>False keeps the input scaling fixed under any adaptation, as the simulator does.</summary>
    public bool MayTrackInputs { get; init; } = true;

    /// <summary>Where checkpoints go. Without it they are kept in memory only, to roll back to.</summary>
    public string? CheckpointPath { get; init; }

    public TimeSpan CheckpointEvery { get; init; } = TimeSpan.FromMinutes(1);

    public string? LogPath { get; init; }

    /// <summary>The longest output vector that is sent, in the targets' units.</summary>
    public float MaxSpeed { get; init; } = float.PositiveInfinity;

    /// <summary>
    /// Further fields of a viewer's frames. Their values lie one after another in <see cref="Exchange.Extras"/>.
    /// </summary>
    public IReadOnlyList<(string Name, int Length)> ExtraFields { get; init; } = [];

    /// <summary>Is told what an operator should know, never on the decoding thread.</summary>
    public Action<string> Notify { get; init; } = _ => { };
}
