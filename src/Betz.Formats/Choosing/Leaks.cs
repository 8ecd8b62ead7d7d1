using System.Text.RegularExpressions;
using Betz.Formats.Layouts;
using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Choosing;

/// <summary>Keeps behaviour out of inputs that nobody named one by one: a decoder would read its targets off it.</summary>
internal static partial class Leaks
{
    private const int MostSpikes = 100;

    public static bool IsBehaviour(Variable variable) =>
        Conventions.InputRank(Conventions.Stem(variable)) == 0 && Conventions.InputRank(Conventions.Word(variable)) == 0
        && (Conventions.TargetRank(Conventions.Stem(variable)) > 0 || BehaviourName().IsMatch(Words(variable)))
        && !IsNumberedChannel(variable);

    /// <summary>Whether whole numbers in this file are likely to be spike counts, and not a calendar or a tally.</summary>
    public static bool IsAboutMovement(DataFile file, IReadOnlyList<Variable> targets) => targets.Any(IsMovement)
        || file.Variables.Any(variable => Conventions.TargetRank(Conventions.Stem(variable)) == 1);

    /// <summary>Drops behaviour where all the rest is neural. Among sensors, a speed may well be an input.</summary>
    public static IReadOnlyList<Variable> Without(
        DataFile file, IReadOnlyList<Variable> inputs, Func<Variable, bool> isMeant, bool countsAreSpikes, List<string> notes)
    {
        var behaviour = inputs.Where(variable => !isMeant(variable) && IsBehaviour(variable)).ToList();
        if (behaviour.Count == 0)
        {
            return inputs;
        }

        var rest = inputs.Except(behaviour).ToList();
        var unnamed = rest.FindAll(variable => !isMeant(variable) || !IsBehaviour(variable));
        var neural = unnamed.Count(variable => HasNeuralName(variable) || (countsAreSpikes && HoldsCounts(variable)));
        if (neural == 0 || neural < 0.75 * unnamed.Count)
        {
            return inputs;
        }

        notes.Add($"Left out of the inputs as behaviour: {NameList.Describe(file, behaviour)}. Name one in `Inputs` to keep it.");
        return rest;
    }

    /// <summary>Warns of what is still among the inputs, and looks like behaviour by its name or by its values.</summary>
    public static void Warn(ChosenData data, IReadOnlyList<Variable> unnamed, bool isAboutMovement, List<string> notes)
    {
        if (data.Inputs.IsSpikeTimes || unnamed.Count == 0)
        {
            return;
        }

        var columns = data.Inputs.Columns;
        var names = data.Inputs.Names.ToHashSet();
        var used = unnamed.Where(variable => !data.File.IsTable || names.Contains(variable.Name)).ToList();
        if (!isAboutMovement && !used.Exists(HasNeuralName))
        {
            return;
        }

        var suspects = used.FindAll(IsBehaviour);
        var strangers = data.File.IsTable ? used.FindAll(column => !HasNeuralName(column) && !HoldsCounts(column)) : [];
        if (strangers.Count <= columns.Count / 3 && strangers.Count > 0 && used.Count(HoldsCounts) >= columns.Count * 2 / 3)
        {
            suspects = [.. suspects.Union(strangers)];
        }

        if (suspects.Count > 0)
        {
            notes.Add(Remark.Warning(
                $"The inputs include what looks like behaviour: {NameList.Describe(data.File, suspects)}. " +
                "A score may then owe nothing to the neural signal. Name the inputs with `Inputs`."));
        }
    }

    /// <summary>In a regression X is the inputs, but in a Kalman filter it is the movement, beside wider observations.</summary>
    public static IReadOnlyList<Variable> InPlaceOfX(
        DataFile file, IReadOnlyList<Variable> guess, IReadOnlyList<Variable> targets, List<string> notes)
    {
        if (file.IsTable || guess is not [{ Name: "X", LongAxes.Length: 2 } x])
        {
            return guess;
        }

        var wider = EvidentVariables.Candidates(file, [x, .. targets]).FindAll(other =>
            other is NumericVariable { LongAxes.Length: 2 } && other.Shape.Contains(x.Shape.Max()) && other.Count > x.Count);
        if (wider.Count == 0)
        {
            return guess;
        }

        var hasOwnTargets = targets.Count > 0 || file.Find("y")?.Count < x.Count;
        var mayBeMovement = !hasOwnTargets && !HoldsCounts(x);
        var observed = mayBeMovement && wider is [var only] && (only.Name == "Z" || HoldsCounts(only)) ? only : null;
        notes.Add(Remark.Warning(observed is null
            ? $"'X' is taken as the inputs, though it is narrower than {NameList.Describe(file, wider)}. " +
                "If it is the movement, give `Inputs` and `Targets`."
            : $"'{observed.Name}' is taken as the inputs and not the narrower 'X', as in a Kalman filter. " +
                "Give `Inputs` to settle it."));
        return observed is null ? guess : [observed];
    }

    /// <summary>A column that is only called "target" may be anything.</summary>
    private static bool IsMovement(Variable variable) =>
        Conventions.TargetRank(Conventions.Stem(variable)) != 2 && IsBehaviour(variable);

    /// <summary>Channels are named for areas too, as in ACC_1 or hand_3. Whole pixels are larger than counts.</summary>
    private static bool IsNumberedChannel(Variable variable) =>
        variable is NumericVariable { Name: [.., >= '0' and <= '9'], LongAxes.Length: 1 } numbers
        && HoldsCounts(numbers) && !numbers.Values.Value.FirstColumn().Any(value => value > MostSpikes);

    private static bool HasNeuralName(Variable variable) =>
        Conventions.InputRank(Conventions.Stem(variable)) > 0 || Conventions.InputRank(Conventions.Word(variable)) > 0
        || ElectrodeName().IsMatch(Conventions.Word(variable));

    private static bool HoldsCounts(Variable variable) =>
        variable is NumericVariable { Type: not "number and text", LongAxes.Length: < 3, Count: > 0 } numbers
        && Series.OfMatrix(numbers.Name, numbers.Values.Value, timeIsRows: true) is var series
        && series.Columns.All(column => column.HoldsCounts(series.Length));

    /// <summary>The last part of a name as words in lower case: <c>s.handPos_X</c> is "hand pos x".</summary>
    private static string Words(Variable variable) =>
        WordBreak().Replace(variable.Name[(variable.Name.LastIndexOfAny(['.', '/']) + 1)..], " ").Trim().ToLowerInvariant();

    [GeneratedRegex("[^A-Za-z0-9]+|(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordBreak();

    [GeneratedRegex(
        @"^(d|p|v|a)? ?[xyz]$|^[xyz] (mm|cm|m|px)$|position|speed|veloc|cursor|joystick|kinemat|" +
        @"\b(hand|finger|wrist|eye|gaze|goal|target|grip)?" +
        @"(pos|vel|acc|accel|acceleration|angle|heading|direction|force|torque|hand|finger|wrist|eye|gaze|goal|target)" +
        @"[xyz0-9]?\b|\b[xyz](pos|vel|acc)\b")]
    private static partial Regex BehaviourName();

    [GeneratedRegex("^(sig|spk|elec|cell|cluster|tt|sbp|lfp|mua|ch|chan|channel|unit|neuron|n|u)[0-9]")]
    private static partial Regex ElectrodeName();
}
