using Betz.Cli.Output;

namespace Betz.Cli.Wiring;

/// <summary>For commands that put one model to several recordings, one at a time.</summary>
internal static class EachFile
{
    /// <summary>Where there are several files, each note and refusal says which it is about.</summary>
    public static List<T> Run<T>(Terminal terminal, string[] paths, Func<string, Terminal, T> work)
    {
        DataLoading.RequireNoStrayWord(paths);
        return paths is [var only] ? [work(only, terminal)] : [.. paths.Select(Named)];

        T Named(string path)
        {
            try
            {
                return work(path, terminal.About(path));
            }
            catch (InvalidInputException refusal) when (!refusal.Message.Contains(path, StringComparison.Ordinal))
            {
                throw new InvalidInputException($"{path}: {refusal.Message}");
            }
        }
    }
}
