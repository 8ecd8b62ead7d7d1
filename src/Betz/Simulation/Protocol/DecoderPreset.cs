namespace Betz.Simulation.Protocol;

internal enum CalibrationKind
{
    /// <summary>Trained on reaches that the ideal controller makes.</summary>
    Offline,

    /// <summary>Offline, and then on reaches that the decoder itself makes.</summary>
    TwoStage,

    /// <summary>Only on reaches that the decoder itself makes, from its initial weights.</summary>
    Scratch,
}

/// <summary>How a decoder is set up for a task. Settings are written as <c>--set</c> takes them, apart by spaces.</summary>
internal sealed record DecoderPreset(CalibrationKind Calibration, string Settings = "")
{
    public int OfflineReaches { get; init; } = 400;

    /// <summary>The most passes of each fit to stored reaches.</summary>
    public int Epochs { get; init; } = 5;

    /// <summary>Calibration reaches under the decoder's own control.</summary>
    public int LoopReaches { get; init; } = 100;

    /// <summary>How often a decoder that cannot learn from targets bin by bin is fitted anew during those reaches.</summary>
    public int Refits { get; init; } = 1;

    /// <summary>The refits for which there are enough reaches.</summary>
    public int Rounds => Math.Min(Refits, Math.Max(1, LoopReaches / SimulationPlan.FewestReachesToFit));

    public static Dictionary<string, string> Pairs(string settings) =>
        settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=', 2))
            .ToDictionary(pair => pair[0], pair => pair[1]);

    public string DescribeCalibration() => Calibration switch
    {
        CalibrationKind.Offline => $"offline on {OfflineReaches} reaches, at most {Epochs} passes",
        CalibrationKind.TwoStage =>
            $"offline on {OfflineReaches} reaches, at most {Epochs} passes, then {LoopReaches} in the loop" +
            (Rounds > 1 ? $", in {Rounds} rounds that each end with a fit to the intended velocities" : ""),
        _ => $"from scratch, {LoopReaches} reaches in the loop",
    };
}
