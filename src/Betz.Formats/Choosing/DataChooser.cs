using Betz.Formats.Variables;

namespace Betz.Formats.Choosing;

/// <summary>Chooses inputs and targets: by the options given, else what a model remembers, else what is evident.</summary>
internal static class DataChooser
{
    public static ChosenData Choose(DataFile file, DataSelection given, DataSelection? remembered, TargetUse use)
    {
        List<string> notes = [];
        file = TrialArrays.Present(file, given.Inputs ?? remembered?.Inputs, given.Targets ?? remembered?.Targets, notes);
        given = SampleMarks.Recalled(file, given, remembered);
        file = SampleMarks.SetAside(file, given);
        var recalled = new Recollection(file, remembered, notes);
        var inputChooser = new InputChooser(file, given, recalled, notes);
        var targetChooser = new TargetChooser(file, given, recalled, notes);

        // Targets that have names come first, to be kept out of the inputs and to show which way time runs.
        var second = use == TargetUse.Ignored ? null : TargetFile.NamedBy(given.Targets, file);
        var named = second is null ? targetChooser.Named(use) : [];
        var inputs = inputChooser.Variables(named);
        var likelyTargets = named.Count > 0 ? named : EvidentVariables.NamedTargets(file, inputs);
        var chosen = inputChooser.Choose(inputs, likelyTargets);
        if (use == TargetUse.Ignored)
        {
            var clock = chosen.Inputs.IsSpikeTimes ? targetChooser.BehaviourClock(inputs, likelyTargets) : null;
            return chosen with { TargetClock = clock };
        }

        return second is null ? targetChooser.FromOwnFile(chosen, inputs, named, use) : targetChooser.From(second, chosen);
    }
}
