using Betz.Formats.Variables;
using Betz.Recordings;

namespace Betz.Formats.Layouts;

/// <summary>One row of a file's table of trials, in seconds. What the table does not give is NaN.</summary>
internal sealed record TrialTimes(double Start, double Stop, double Onset)
{
    public static List<TrialTimes> AllIn(DataFile file)
    {
        var (starts, stops, onsets) = (Column(file, "starttime"), Column(file, "stoptime"), Column(file, "moveonsettime"));
        return [.. Enumerable.Range(0, (starts ?? onsets)?.Rows ?? 0)
            .Select(row => new TrialTimes(At(starts, row), At(stops, row), At(onsets, row)))];
    }

    /// <summary>The row of the trial that each of some rising times lies in, or NaN. Of two that overlap, the later.</summary>
    public static double[] RowsAt(double[] times, IReadOnlyList<TrialTimes> trials)
    {
        var rows = new double[times.Length];
        Array.Fill(rows, double.NaN);
        foreach (var (row, trial) in trials.Index().Where(one => one.Item.Stop > one.Item.Start).OrderBy(one => one.Item.Start))
        {
            rows.AsSpan(From(trial.Start)..Math.Max(From(trial.Start), From(trial.Stop))).Fill(row);
        }

        return rows;

        int From(double time) => Array.BinarySearch(times, time - Intervals.Slack) is var found && found < 0 ? ~found : found;
    }

    /// <summary>The times that the file itself marks as unusable.</summary>
    public static List<TrialTimes> InvalidIn(DataFile file) =>
        file.Find("intervals/invalid_times/start_time") is NumericVariable { Values.Value: var starts }
        && file.Find("intervals/invalid_times/stop_time") is NumericVariable { Values.Value: var stops }
            ? [.. Enumerable.Range(0, starts.Rows).Select(row => new TrialTimes(starts[row, 0], At(stops, row), double.NaN))]
            : [];

    private static double At(NumericArray? column, int row) => row < column?.Rows ? column[row, 0] : double.NaN;

    private static NumericArray? Column(DataFile file, string word) =>
        file.IsTable ? null : file.Variables.OfType<NumericVariable>().FirstOrDefault(one => IsColumn(one, word))?.Values.Value;

    private static bool IsColumn(Variable variable, string word) =>
        variable.LongAxes.Length < 2 && Conventions.Word(variable).Replace("trial", "") == word
        && (word == "moveonsettime" || variable.Name.Contains("trial", StringComparison.OrdinalIgnoreCase));
}
