using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>DeepLabCut's table: x, y and a likelihood for each body part. The likelihood is no movement.</summary>
internal sealed class PoseTable : ILayout
{
    private const string Suffix = "_likelihood";

    public DataFile? Present(DataFile file)
    {
        if (!file.IsTable || !file.Variables.Any(column => column.Name.EndsWith(Suffix, StringComparison.Ordinal)))
        {
            return null;
        }

        var names = file.Variables.Select(column => column.Name).ToHashSet();

        // The new name keeps it out of a pattern such as wrist_*.
        return file.Presenting(column =>
            PartOf(column) is { } part ? column with { Name = $"likelihood_{part}", IsDetail = true } : column);

        string? PartOf(Variable column) => column.Name.EndsWith(Suffix, StringComparison.Ordinal)
            && column.Name[..^Suffix.Length] is var part && names.Contains($"{part}_x") ? part : null;
    }
}
