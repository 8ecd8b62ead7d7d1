using Betz.Formats.Binning;
using Betz.Formats.Choosing;
using Betz.Formats.Variables;
using Betz.Recordings;
using Betz.Settings;

namespace Betz.Formats.Inspection;

/// <summary>Options with which a file can be trained on. They have been tried, as far as making the recording.</summary>
/// <param name="Options">What was given, and the guesses.</param>
/// <param name="Guessed">The keys of the options that the file does not settle.</param>
internal sealed record TrainingAdvice(DataSelection Options, IReadOnlyList<string> Guessed)
{
    private const int MostCandidates = 4;
    private const int LargestGuess = 50_000_000;
    private const int FewestBins = 10;

    public static bool IsEnough(Recording recording)
    {
        int[] valid = [.. Enumerable.Range(0, recording.Split.Train.End).Where(recording.IsValid)];
        return valid.Length >= FewestBins && valid.Any(bin => !recording.Target(bin).SequenceEqual(recording.Target(valid[0])));
    }

    public static TrainingAdvice? Guess(DataFile file, DataSelection given, bool inputsFound, bool targetsFound)
    {
        // A table's targets tend to be its last columns; an array of targets is narrower than one of inputs.
        var arrays = EvidentVariables.Candidates(file, []).Where(variable => variable.Count < LargestGuess).ToList();
        var (inputRank, targetRank) = (Rank(Conventions.InputRank), Rank(Conventions.TargetRank));
        string?[] inputs = inputsFound ? [given.Inputs]
            : file.IsTable ? ["*"]
            : Names(arrays.OrderByDescending(inputRank).ThenByDescending(array => array.Count));
        var possibleTargets = file.IsTable
            ? Enumerable.Reverse(arrays)
            : arrays.Where(array => array is NumericVariable && inputRank(array) == 0);
        var likelyTargets = Names(possibleTargets.OrderByDescending(targetRank));
        string?[] targets = targetsFound || given.Targets is not null ? [given.Targets]
            : inputsFound ? likelyTargets
            : [null, .. likelyTargets];
        TimeSpan?[] bins = given.Bin is null ? [null, Duration.FromSeconds(0.05), Duration.FromSeconds(1)] : [given.Bin];
        var guesses =
            from input in inputs
            from target in targets
            from bin in bins
            select given with { Inputs = input, Targets = target, Bin = bin };
        return guesses.FirstOrDefault(guess => Works(file, guess)) is { } found
            ? new TrainingAdvice(found, [.. found.ToSettings().Keys.Except(given.ToSettings().Keys)])
            : null;
    }

    private static Func<Variable, int> Rank(Func<string, int> rank) => variable => rank(Conventions.Word(variable));

    private static string?[] Names(IEnumerable<Variable> variables) =>
        [.. variables.Take(MostCandidates).Select(variable => NameList.Join([variable]))];

    private static bool Works(DataFile file, DataSelection options)
    {
        try
        {
            var chosen = DataChooser.Choose(file, options, remembered: null, TargetUse.Required);
            return IsEnough(RecordingBuilder.Build(chosen, options).Recording);
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }
}
