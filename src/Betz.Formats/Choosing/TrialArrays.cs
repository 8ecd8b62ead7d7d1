using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Choosing;

/// <summary>Joins inputs of trial × time × channel in time. Another order is followed where the file shows it.</summary>
internal static class TrialArrays
{
    private static readonly (int Trial, int Time)[] UsualOrderFirst = [(0, 1), (0, 2), (2, 1), (2, 0), (1, 0), (1, 2)];

    /// <summary>The file as it is, unless its inputs have three axes. Inputs and targets may be named.</summary>
    public static DataFile Present(DataFile file, string? inputsName, string? targetsName, List<string> notes)
    {
        var variables = file.Variables.Where(variable => !variable.IsDetail).ToList();
        if (!variables.Exists(IsBlock) || (NamedInputs(file, inputsName) ?? EvidentInputs(variables)) is not [var inputs]
            || !IsBlock(inputs))
        {
            return file;
        }

        variables.Remove(inputs);
        var targets = targetsName is null ? null : file.Find(targetsName);
        var readings = UsualOrderFirst.Select(axes => new Reading(inputs.LongAxes, axes.Trial, axes.Time))
            .ToLookup(one => variables.Sum(other => (other == targets ? 10 : 1) * one.EvidenceOf(other)))
            .MaxBy(equals => equals.Key)!;
        var reading = readings.First();
        var note = $"'{inputs.Name}' ({inputs.ShapeText}) is read as {reading.Order}: {reading.Trials} trials, joined in time.";
        var isContested = readings.Key > 0 && readings.Any(other => other.TrialAxis == 2);
        var isPlain = readings.Count() == 1 || (reading is { TrialAxis: 0, TimeAxis: 1 } && !isContested);
        notes.Add(isPlain ? note : Remark.Warning(
            $"{note} Nothing in the file confirms that. If it is wrong, name the `Targets`, and save a vector called time " +
            "with the times within a trial."));
        return file.Presenting(reading.Join, [.. Enumerable.Repeat(reading.Samples, reading.Trials)]);
    }

    private static List<Variable>? NamedInputs(DataFile file, string? list) =>
        NameList.Split(list ?? "").SelectMany(name => NameList.Matches(file, name, "`Inputs`")).ToList() is [_, ..] named
            ? named
            : null;

    private static List<Variable> EvidentInputs(List<Variable> variables)
    {
        var block = variables.Where(IsBlock).MaxBy(one => (InputRank(one), one.Count))!;
        return variables.Exists(other => AreOtherInputs(other, block)) ? [] : [block];
    }

    private static bool IsBlock(Variable variable) =>
        variable is NumericVariable { LongAxes.Length: 3, Clock: null } && !Conventions.NamesWaveforms(variable.Name);

    private static int InputRank(Variable variable) =>
        variable.Name == "X" ? 1 : 2 * Conventions.InputRank(Conventions.Word(variable));

    /// <summary>Beside spike times or a matrix of counts, a block is more likely a video or a tuning curve.</summary>
    private static bool AreOtherInputs(Variable other, Variable block) =>
        Conventions.NamesSpikeTimes(other.Name) || other is CellVariable { Units: not null }
        || (other.LongAxes.Length == 2 && InputRank(other) >= InputRank(block)
            && (InputRank(other) > 0 || !other.LongAxes.All(block.LongAxes.Contains)));

    private sealed record Reading(int[] Axes, int TrialAxis, int TimeAxis)
    {
        public int Trials => Axes[TrialAxis];

        public int Samples => Axes[TimeAxis];

        public string Order => string.Join(" x ", Enumerable.Range(0, 3).Select(axis => Along(axis, "trial", "time", "channel")));

        /// <summary>A clock has the length of time, labels that of the trials, and other data both.</summary>
        public int EvidenceOf(Variable other) => other.LongAxes switch
        {
            [var length] when Conventions.IsClock(other) => length == Samples ? 2 : 0,
            [var length] => length == Trials && !Conventions.NamesUnitIds(other) && !Conventions.NamesChannels(other) ? 1 : 0,
            [var rows, var columns] => (rows, columns) == (Trials, Samples) || (rows, columns) == (Samples, Trials) ? 2 : 0,
            var axes => Fits(axes) ? 2 : 0,
        };

        public Variable Join(Variable variable) => variable switch
        {
            NumericVariable block when Fits(block.LongAxes) => JoinBlock(block, block.LongAxes),
            NumericVariable plane when plane.LongAxes.SequenceEqual([Trials, Samples])
                && (TrialAxis < TimeAxis || Trials != Samples) =>
                Joined(plane, 1, (array, trial, time, _) => array[trial, time]),
            NumericVariable plane when plane.LongAxes.SequenceEqual([Samples, Trials]) =>
                Joined(plane, 1, (array, trial, time, _) => array[time, trial]),
            NumericVariable clock when Conventions.IsClock(clock) && clock.Count == Samples =>
                Joined(clock, 1, (array, _, time, _) => array[time, 0]),
            _ => variable,
        };

        private bool Fits(int[] axes) => axes.Length == 3 && axes[TrialAxis] == Trials && axes[TimeAxis] == Samples;

        private T Along<T>(int axis, T trial, T time, T channel) => axis == TrialAxis ? trial : axis == TimeAxis ? time : channel;

        private NumericVariable JoinBlock(NumericVariable block, int[] axes) => Joined(
            block,
            axes[3 - TrialAxis - TimeAxis],
            (array, trial, time, channel) => array.At(
                axes, Along(0, trial, time, channel), Along(1, trial, time, channel), Along(2, trial, time, channel)));

        private NumericVariable Joined(NumericVariable source, int width, Func<NumericArray, int, int, int, double> at)
        {
            var rows = Trials * Samples;
            var joined = new ComputedArray(
                rows, width, (row, column) => at(source.Values.Value, row / Samples, row % Samples, column));
            return source with { Shape = width == 1 ? [rows] : [rows, width], Values = new(joined) };
        }
    }
}
