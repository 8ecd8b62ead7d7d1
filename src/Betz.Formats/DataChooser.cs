using Betz.Formats.Variables;

namespace Betz.Formats;

/// <summary>The chosen columns at the file's own rate, not yet binned, lagged or split.</summary>
internal sealed record ChosenData(
    DataFile File, Series Inputs, Series? Targets, NumericVariable? Clock, DataSelection Selection, IReadOnlyList<string> Notes)
{
    /// <summary>The second file that the targets came from, if any.</summary>
    public string? TargetsPath { get; init; }

    /// <summary>The behaviour's clock, where that is not the inputs'. Spikes are binned along it, targets or none.</summary>
    public NumericVariable? TargetClock { get; init; }
}

/// <summary>Chooses inputs and targets: by the options given, else what a model remembers, else what is evident.</summary>
internal sealed class DataChooser(DataFile file, DataSelection given, DataSelection? remembered)
{
    private readonly List<string> notes = [];

    public ChosenData Choose(TargetUse use)
    {
        var second = use == TargetUse.Ignored ? null : SecondFile();
        var named = use == TargetUse.Ignored ? PresentTargets()
            : second is not null ? []
            : given.Targets is { } list ? InRememberedOrder(NameList.Resolve(file, list, "--targets"), list, remembered?.Targets)
            : Recall(remembered?.Targets, "targets");
        var inputVariables = ChooseInputs(named);
        var likelyTargets = named.Count > 0 ? named : EvidentVariables.NamedTargets(file, inputVariables);
        var allInputs = Series.OfInputs(inputVariables, (rows, columns) => TimeIsRows(rows, columns, likelyTargets), notes);
        var channels = Subset(
            given.Channels, remembered?.Channels, remembered?.InputWidth, allInputs, "--channels",
            sameSource: remembered?.Inputs == NameList.Join(inputVariables));
        var selection = Protocols.Resolve(given, RememberedRecipe(inputVariables)) with
        {
            Inputs = NameList.Join(inputVariables),
            Channels = channels,
            InputWidth = allInputs.Columns.Count,
        };
        (var inputs, selection) = UnitChooser.Choose(
            file, allInputs, all => Keep(all, channels, "--channels", inputVariables), selection, remembered, notes);
        var clock = inputs.IsSpikeTimes ? null
            : (inputVariables[0] as NumericVariable)?.Clock ?? Clocks()
                .FirstOrDefault(candidate => candidate.Count == inputs.Length);
        var chosen = new ChosenData(file, inputs, null, clock, selection, notes);
        if (use == TargetUse.Ignored)
        {
            var behaviour = inputs.IsSpikeTimes ? likelyTargets.Concat(EvidentVariables.Position(file, inputVariables)) : [];
            return chosen with
            {
                TargetClock =
                    behaviour.Select(variable => EvidentVariables.ClockOf(file, variable, inputVariables)).FirstOrDefault()
                    ?? (inputs.IsSpikeTimes && Clocks().Except(inputVariables).ToList() is [NumericVariable only] ? only : null),
            };
        }

        if (second is var (path, names))
        {
            using var other = FileFormats.Open(path);
            var variables = names is not null ? NameList.Resolve(other, names, "--targets")
                : TargetRecipe.PositionToDerive(other, [], chosen, remembered) ?? AllTargets(other, inputs.Length);
            var withTargets = WithTargets(chosen, other, variables, given.Targets!, guessed: names is null);

            // Values are read on first use, which must come before their file is closed.
            withTargets.Targets!.Total();
            _ = withTargets.TargetClock?.Values.Value;
            return withTargets with { TargetsPath = path };
        }

        var required = use == TargetUse.Required || given.TargetColumns is not null;
        var targets = named.Count > 0 ? named : Announce("Targets", remembered?.Targets,
            TargetRecipe.PositionToDerive(file, inputVariables, chosen, remembered)
                ?? EvidentVariables.Targets(file, inputVariables, inputs.Length, required));
        return targets.Count == 0
            ? chosen
            : RefuseOverlap(WithTargets(chosen, file, targets, NameList.Join(targets), guessed: named.Count == 0));
    }

    private static IReadOnlyList<Variable> AllTargets(DataFile other, int length) =>
        other.Variables.Count == 1 ? other.Variables
        : other.IsTable && EvidentVariables.NamedTargets(other, []).Count == 0 ? EvidentVariables.Inputs(other, [])
        : EvidentVariables.Targets(other, [], length, required: true);

    /// <summary>
    /// A pattern states no order, so if it matches just the variables that a model knows, they take the model's.
    /// </summary>
    private static IReadOnlyList<Variable> InRememberedOrder(IReadOnlyList<Variable> matched, string list, string? recalled)
    {
        var names = NameList.Split(recalled ?? "");
        return list.Contains('*') && matched.Select(variable => variable.Name).ToHashSet().SetEquals(names)
            ? [.. matched.OrderBy(variable => Array.IndexOf(names, variable.Name))]
            : matched;
    }

    private static Series Keep(Series series, string? list, string option, IReadOnlyList<Variable> source)
    {
        var owner = source.Count == 1 ? $"'{source[0].Name}'" : "the selection";
        return list is null ? series : series with
        {
            Columns = [.. IndexList.Parse(list, series.Columns.Count, option, owner).Select(index => series.Columns[index])],
        };
    }

    private static ChosenData RefuseOverlap(ChosenData chosen) =>
        chosen.Inputs.Columns.IntersectBy(chosen.Targets!.Columns.Select(c => c.Name), c => c.Name).FirstOrDefault() is { } shared
            ? throw new InvalidInputException(
                $"'{shared.Name}' is both an input and a target, so a score would mean nothing. Narrow --inputs or --channels.")
            : chosen;

    private IReadOnlyList<Variable> ChooseInputs(IReadOnlyList<Variable> targets)
    {
        if (given.Inputs is not { } list)
        {
            return Recall(remembered?.Inputs, "inputs") is [_, ..] recalled
                ? recalled
                : Announce("Inputs", remembered?.Inputs, EvidentVariables.Inputs(file, targets));
        }

        // A pattern such as * does not reach the targets, the clock or the row numbers; their own names do.
        var spelledOut = NameList.Split(list).Where(name => !name.Contains('*'))
            .SelectMany(name => NameList.Matches(file, name, "--inputs")).ToHashSet();
        var matched = NameList.Resolve(file, list, "--inputs");
        List<Variable> kept = [.. matched.Where(variable => spelledOut.Contains(variable)
            || !(targets.Contains(variable) || Conventions.IsClock(variable) || Conventions.IsBookkeeping(variable)))];
        return InRememberedOrder(kept.Count > 0 ? kept : matched, list, remembered?.Inputs);
    }

    /// <summary>A file that <c>convert</c> wrote at the model's width has been through its windows already.</summary>
    private DataSelection? RememberedRecipe(IReadOnlyList<Variable> inputs)
    {
        if (remembered is not { Bin: { } bin } || (remembered.Protocol is null && remembered.Window is null)
            || remembered.Inputs == NameList.Join(inputs) || file.Find("bin_seconds") is not NumericVariable { Count: > 0 } width
            || Math.Abs((width.Values.Value[0, 0] / bin.TotalSeconds) - 1) > Timeline.Tolerance)
        {
            return remembered;
        }

        notes.Add("This file already has the model's bins, so the model's protocol and window are not applied again.");
        return remembered with { Protocol = null, Window = null };
    }

    private ChosenData WithTargets(
        ChosenData chosen, DataFile source, IReadOnlyList<Variable> variables, string name, bool guessed)
    {
        var clock = TargetRecipe.OwnClock(source, variables[0], chosen);
        var length = (int?)clock?.Count ?? chosen.Inputs.Length;
        var all = Series.Of(variables, (rows, columns) => rows == length || (columns != length && rows >= columns), notes);
        if (clock is not null && all.Length != length)
        {
            throw new InvalidInputException(
                $"'{variables[0].Name}' has {all.Length} samples but its clock '{clock.Name}' has {length}. " +
                "Save one time per sample.");
        }

        if (all.Length != length)
        {
            throw new InvalidInputException(
                $"The inputs have {length} bins but the targets ('{variables[0].Name}') have {all.Length}. " +
                "Choose --inputs and --targets of one length, or trim one so that they line up.");
        }

        var columns = Subset(
            given.TargetColumns, remembered?.TargetColumns, remembered?.TargetWidth, all, "--target-columns",
            sameSource: remembered?.Targets == name);
        return chosen with
        {
            Targets = Keep(all, columns, "--target-columns", variables),
            TargetClock = clock,
            Selection = TargetRecipe.Resolve(chosen, variables, remembered, name, guessed, notes) with
            {
                Targets = name,
                TargetColumns = columns,
                TargetWidth = all.Columns.Count,
            },
        };
    }

    /// <summary>The file that --targets names, with the variables after its colon. A variable of that name comes first.</summary>
    private (string Path, string? Names)? SecondFile()
    {
        if (given.Targets is not { } text || file.Find(text) is not null)
        {
            return null;
        }

        var colon = text.LastIndexOf(':');
        (string Path, string? Names)[] readings =
            colon > 0 ? [(text, null), (text[..colon], text[(colon + 1)..])] : [(text, null)];
        foreach (var (path, names) in readings)
        {
            if (Array.Find([path, Path.Combine(Path.GetDirectoryName(file.Path) ?? "", path)], File.Exists) is { } found)
            {
                return (found, names);
            }
        }

        // Opening it then reports a missing file, not a missing variable.
        return Path.GetExtension(readings[^1].Path) is ".npy" or ".npz" or ".mat" or ".csv" or ".h5" or ".nwb"
            ? readings[^1] : null;
    }

    private List<Variable> PresentTargets() =>
    [
        .. NameList.Split(given.Targets ?? "").SelectMany(name => NameList.Matches(file, name, "--targets")),
        .. NameList.Split(remembered?.Targets ?? "")
            .Where(name => !Conventions.IsPositional(name) || file.Variables.Count != remembered?.InputWidth)
            .Select(file.Find).OfType<Variable>(),
    ];

    /// <summary>The remembered variables, or none if this file names things differently. Only some of them is an error.</summary>
    private List<Variable> Recall(string? list, string role)
    {
        var names = NameList.Split(list ?? "");
        List<Variable> found = [.. names.Select(file.Find).OfType<Variable>()];
        if (file.IsTable && names.Length > 0 && names.All(Conventions.IsPositional))
        {
            // With no header, a table that is exactly as wide as the inputs is the inputs, wherever they stood before.
            if (role == "inputs" && file.Variables.Count == names.Length && found.Count < names.Length)
            {
                return [];
            }

            if (found.Count > 0)
            {
                notes.Add($"The model's {role} are taken by position: {NameList.Describe(file, found)}.");
            }
        }

        return found.Count == 0 || found.Count == names.Length ? found : throw new InvalidInputException(
            $"The model's {role} include '{names.First(name => file.Find(name) is null)}', which '{file.Path}' lacks. " +
            $"Name this file's {role} with --{role}.");
    }

    private IReadOnlyList<Variable> Announce(string role, string? trainedOn, IReadOnlyList<Variable> variables)
    {
        if (variables.Count > 0 && (trainedOn is not null || !role.Equals(variables[0].Name, StringComparison.OrdinalIgnoreCase)))
        {
            notes.Add($"{role}: {NameList.Describe(file, variables)}." + (trainedOn is null ? ""
                : $" The model knows them as '{NameList.Split(trainedOn).FirstOrDefault()}'; order and units must be the same."));
        }

        return variables;
    }

    /// <summary>The subset to take. A remembered one is dropped for a file that has already been cut down to it.</summary>
    private string? Subset(string? asked, string? recalled, int? recalledWidth, Series series, string option, bool sameSource)
    {
        var width = series.Columns.Count;
        if (asked is not null || recalled is null)
        {
            return asked;
        }

        var count = IndexList.Count(recalled, option);
        if (width == count && width != recalledWidth)
        {
            return null;
        }

        if (width != recalledWidth && !(sameSource && width > count))
        {
            throw new InvalidInputException(
                $"The model was trained with {option} {recalled} out of {recalledWidth}, but '{file.Path}' has {width}. " +
                $"Use a file with the same layout, or give {option} to choose {count}.");
        }

        notes.Add($"Using the model's {option} {recalled}.");
        return recalled;
    }

    /// <summary>The longer axis is time, unless a clock, the targets or the model's channel count fits only the other.</summary>
    private bool TimeIsRows(int rows, int columns, IReadOnlyList<Variable> targets)
    {
        Func<int, int, bool>[] evidence =
        [
            (time, _) => Clocks().Any(clock => clock.Count == time),
            (time, _) => targets is [NumericVariable first, ..] && first.Shape.DefaultIfEmpty().Max() == time,
            (_, width) => given.Channels is null && (width == remembered?.InputWidth
                || (remembered?.Channels is { } list && width == IndexList.Count(list, "--channels"))),
        ];
        return Array.Find(evidence, fits => fits(rows, columns) != fits(columns, rows))?.Invoke(rows, columns) ?? rows >= columns;
    }

    private IEnumerable<NumericVariable> Clocks() =>
        file.Variables.OfType<NumericVariable>().Where(variable => variable.Count > 1 && Conventions.IsClock(variable));
}
