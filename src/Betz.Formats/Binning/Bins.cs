using Betz.Formats.Choosing;
using Betz.Formats.Variables;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats.Binning;

/// <summary>Binned values, before they are named and reported.</summary>
internal sealed record Bins(double Seconds, float[] Inputs, float[] Targets, Split Split)
{
    public double[]? Times { get; init; }

    /// <summary>The times after the lag, where that leads from one sample of the clock to another.</summary>
    public double[]? LaggedTimes { get; init; }

    public BinRange[] Trials { get; init; } = [];

    public int[] Restarts { get; init; } = [];

    /// <summary>Set by a protocol that redefines the inputs.</summary>
    public double? InputTotal { get; init; }

    public bool IsWidthAssumed { get; init; }

    /// <summary>Joining timed samples up to a width that was only assumed would give sums that the model never saw.</summary>
    public static InvalidInputException RowsAgainstTimes(ChosenData data) => new(
        $"'{data.File.Path}' has its own timing, but the model or first file comes from a table with no clock, whose rows " +
        "were taken as 1s each. Train with `Bin` set to the true width of those rows, such as `Bin: 50ms`.");

    public static void CheckSize(ChosenData data, double bins)
    {
        var values = bins * (data.Inputs.Columns.Count + data.Outputs);
        if (!(values <= Limits.SelectedValues) || (data.Inputs.IsSpikeTimes && bins > Limits.BinsOfSpikes))
        {
            throw new InvalidInputException(
                $"The selection from '{data.File.Path}' has {values:N0} values in {bins:N0} bins, and the limit is " +
                $"{Limits.SelectedValues:N0} values or {Limits.BinsOfSpikes:N0} bins of spike times. " +
                "Choose fewer `Channels` or a wider `Bin`" +
                (data.Inputs.IsSpikeTimes ? ", or give `SpikeUnit` if the times are not in seconds." : "."));
        }
    }

    public static InvalidInputException NoneFit(ChosenData data, double seconds) =>
        new($"'{data.File.Path}' has no stretch as long as one bin of {Duration.Format(seconds)}. " +
            "Give a smaller `Bin` or `Window`.");
}
