using Betz.Formats.Variables;
using static System.IO.Path;

namespace Betz.Formats.Choosing;

/// <summary>A second file that <c>Targets</c> names, with the variables after its colon if it has one.</summary>
internal sealed record TargetFile(string Path, string? Names)
{
    /// <summary>Null unless the text names a file. A variable of that name in the recording comes first.</summary>
    public static TargetFile? NamedBy(string? text, DataFile recording)
    {
        if (text is null || recording.Find(text) is not null)
        {
            return null;
        }

        var colon = text.LastIndexOf(':');
        TargetFile[] readings = colon > 0 ? [new(text, null), new(text[..colon], text[(colon + 1)..])] : [new(text, null)];
        foreach (var reading in readings)
        {
            var beside = Combine(GetDirectoryName(recording.Path) ?? "", reading.Path);
            if (Array.Find([reading.Path, beside], File.Exists) is { } found)
            {
                return reading with { Path = found };
            }
        }

        // Opening it then reports a missing file, not a missing variable.
        return GetExtension(readings[^1].Path) is ".npy" or ".npz" or ".mat" or ".csv" or ".h5" or ".nwb" ? readings[^1] : null;
    }

    /// <summary>The targets in the opened file, for inputs that are already chosen.</summary>
    public IReadOnlyList<Variable> Choose(DataFile opened, ChosenData chosen, DataSelection? remembered) => Names is not null
        ? NameList.Resolve(opened, Names, "`Targets`")
        : TargetRecipe.PositionToDerive(opened, [], chosen, remembered) ?? Evident(opened, chosen.Inputs.Length);

    private static IReadOnlyList<Variable> Evident(DataFile opened, int length) =>
        opened.Variables.Count == 1 ? opened.Variables
        : opened.IsTable && EvidentVariables.NamedTargets(opened, []).Count == 0 ? EvidentVariables.Inputs(opened, [])
        : EvidentVariables.Targets(opened, [], length, required: true);
}
