namespace Betz.Formats.Variables;

/// <summary>Readers throw <see cref="InvalidDataException"/> with the cause; this adds the file and the remedy.</summary>
internal static class Damage
{
    public static void Unless([System.Diagnostics.CodeAnalysis.DoesNotReturnIf(false)] bool sound, string cause)
    {
        if (!sound)
        {
            throw new InvalidDataException(cause);
        }
    }

    public static T Explain<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            var cause = error is EndOfStreamException ? "it ends too early" : error.Message.TrimEnd('.');
            throw new InvalidInputException(
                $"'{path}' is damaged, cut off or too large: {cause}. Copy or save it again.", error);
        }
    }

    public static Lazy<T> ExplainLater<T>(string path, Func<T> read) => new(() => Explain(path, read));
}
