using System.Globalization;
using Betz.Recordings;

namespace Betz.Formats.Choosing;

/// <summary>The target that is a click, as a user names it: by its column's name, or by its number among the targets.</summary>
internal static class ClickColumn
{
    /// <summary>Adds a click that has a name to targets that are listed without it.</summary>
    public static DataSelection Among(DataSelection selection, string? click)
    {
        if (click is null || selection.Targets is not { } targets || click.All(char.IsAsciiDigit))
        {
            return selection;
        }

        var mayBeListed =
            NameList.Split(targets).Any(name => name == click || click.StartsWith($"{name}_", StringComparison.Ordinal));
        return mayBeListed ? selection : selection with { Targets = $"{targets},{click}" };
    }

    public static int? Find(Recording recording, string? click)
    {
        if (click is null)
        {
            return null;
        }

        var named = recording.TargetNames.ToList().IndexOf(click);
        var index = named < 0 && int.TryParse(click, CultureInfo.InvariantCulture, out var number) ? number - 1 : named;
        return index >= 0 && index < recording.Outputs ? index : throw new InvalidInputException(
            $"`Click` is '{click}', but the targets are {string.Join(", ", recording.TargetNames)}. " +
            "Name one of them, or list the movement with `Targets`.");
    }
}
