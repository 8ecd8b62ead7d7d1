using Betz.Models;
using Betz.Running;

namespace Betz.Live.Loop;

internal sealed record LiveOptions
{
    public RunPolicy Policy { get; init; } = new();

    /// <summary>The channels that are masked from the start, by their place in a message.</summary>
    public IReadOnlyList<int> Masked { get; init; } = [];

    /// <summary>Reads the model's file again, for a reload.</summary>
    public Func<Model>? Reopen { get; init; }

    /// <summary>Where checkpoints go. Without it they are kept in memory only, to roll back to.</summary>
    public string? CheckpointPath { get; init; }

    /// <summary>Whether the model came from that file, so that its freeze and the operator's checkpoints hold too.</summary>
    public bool Resumes { get; init; }

    public TimeSpan CheckpointEvery { get; init; } = TimeSpan.FromMinutes(1);

    public string? LogPath { get; init; }

    /// <summary>
    /// Further fields of a viewer's frames. Their values lie one after another in <see cref="Exchange.Extras"/>.
    /// </summary>
    public IReadOnlyList<(string Name, int Length)> ExtraFields { get; init; } = [];

    /// <summary>Is told what an operator should know, never on the decoding thread.</summary>
    public Action<string> Notify { get; init; } = _ => { };
}
