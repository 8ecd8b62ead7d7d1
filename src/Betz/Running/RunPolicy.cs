using Betz.Evaluation;

namespace Betz.Running;

/// <summary>What a <see cref="Runner"/> is given, and what adapts as it runs.</summary>
public sealed record RunPolicy
{
    /// <summary>What the model may learn from.</summary>
    public Adaptation Adaptation { get; init; }

    /// <summary>How long after its bin a label may come. At zero, it must come before the next bin.</summary>
    public TimeSpan LabelDelay { get; init; }

    /// <summary>
    /// Whether samples are as the rig gives them: the runner then takes the channels, and sums the window, that the model was
    /// trained with.
    /// </summary>
    public bool Raw { get; init; }

    /// <summary>
    /// The width of a sample, if it is finer than the model's bins. Samples are then summed to bins and windows.
    /// </summary>
    public TimeSpan? Bin { get; init; }

    /// <summary>
    /// For <see cref="Adaptation.Cursor"/>: the screen's lowest corner and then its highest, in the cursor's units, such as
    /// 0, 0, 1920, 1080. Each axis must rise in the direction of its output.
    /// </summary>
    public IReadOnlyList<double>? Workspace { get; init; }

    /// <summary>What is done about a faulty signal, a long rest and suspect labels.</summary>
    public Guard Guard { get; init; }

    /// <summary>The model alone: nothing watches it, and divergence is the caller's to find, as training needs.</summary>
    internal static RunPolicy Bare { get; } = new() { Watches = false, FallsBack = false, Guard = Guard.Off };

    /// <summary>A bare run that adapts.</summary>
    internal static RunPolicy Adapting(Adaptation adaptation) => Bare with { Adaptation = adaptation };

    /// <summary>A bare run that learns from labels under a fixed input scaling, as training and the papers' tasks do.</summary>
    internal static RunPolicy Training(Adaptation adaptation) => Adapting(adaptation) with { TracksInputs = false };

    /// <summary>Whether the input scaling follows the channels, if that is not what the adaptation implies.</summary>
    internal bool? TracksInputs { get; init; }

    /// <summary>Whether a reward learner explores, if that is not what the adaptation implies.</summary>
    internal bool? Explores { get; init; }

    /// <summary>Whether a health monitor sees every bin.</summary>
    internal bool Watches { get; init; } = true;

    /// <summary>Whether a model that diverges returns to its last good weights.</summary>
    internal bool FallsBack { get; init; } = true;

    /// <summary>Whether the guard is on, or the run is one in which an operator may turn it on.</summary>
    internal bool MayGuard => Guard != Guard.Off || FallsBack;

    /// <summary>
    /// Whether there is any adaptation to guard. A frozen model is only watched, and gets its bins as they are.
    /// </summary>
    internal bool GuardsAdaptation => (Chosen ?? Adaptation) != Adaptation.None;

    /// <summary>The adaptation that the caller chose, where labels teach whatever that is.</summary>
    internal Adaptation? Chosen { get; init; }

    /// <summary>A sample's channels that the model never saw, counted from 0. The others are the model's, in order.</summary>
    internal IReadOnlyList<int> Surplus { get; init; } = [];

    /// <summary>How many settled bins stay readable in the queue, for a log or a viewer.</summary>
    internal int KeptBins { get; init; }
}
