namespace Betz.Settings;

/// <summary>Among the notes for a user, a warning is one that they must decide about.</summary>
internal static class Remark
{
    private const string Mark = "Warning: ";

    public static string Warning(string text) => Mark + text;

    /// <summary>The text of a warning, or null for any other note.</summary>
    public static string? WarningIn(string note) => note.StartsWith(Mark, StringComparison.Ordinal) ? note[Mark.Length..] : null;
}
