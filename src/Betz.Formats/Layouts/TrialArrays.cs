using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>Joins arrays of trial × time × channel in time. Another order is followed where the file shows it.</summary>
internal sealed class TrialArrays : ILayout
{
    private static readonly (int Trial, int Time)[] UsualOrderFirst = [(0, 1), (0, 2), (2, 1), (2, 0), (1, 0), (1, 2)];

    public DataFile? Present(DataFile file)
    {
        var variables = file.Variables.Where(variable => !variable.IsDetail).ToList();
        var inputs = variables.Where(IsBlock).MaxBy(block => (InputRank(block), block.Count));
        if (inputs is null || variables.Exists(other => AreOtherInputs(other, inputs)))
        {
            return null;
        }

        variables.Remove(inputs);
        var reading = UsualOrderFirst.Select(axes => new Reading(inputs.LongAxes, axes.Trial, axes.Time))
            .MaxBy(one => variables.Sum(one.EvidenceOf))!;
        file.Notes.Add(
            $"'{inputs.Name}' ({inputs.ShapeText}) is read as {reading.Order}: {reading.Trials} trials, joined in time.");
        return file.Presenting(reading.Join, [.. Enumerable.Repeat(reading.Samples, reading.Trials)]);
    }

    private static bool IsBlock(Variable variable) =>
        variable is NumericVariable { LongAxes.Length: 3, Clock: null } && !Conventions.NamesWaveforms(variable.Name);

    private static int InputRank(Variable variable) => Conventions.InputRank(Conventions.Word(variable));

    /// <summary>Beside spike times or a matrix of counts, a block is more likely a video or a tuning curve.</summary>
    private static bool AreOtherInputs(Variable other, Variable block) =>
        Conventions.NamesSpikeTimes(other.Name) || other is CellVariable { Units: not null }
        || (other.LongAxes.Length == 2 && InputRank(other) >= InputRank(block) && !other.LongAxes.All(block.LongAxes.Contains));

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
