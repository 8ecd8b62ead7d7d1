using Betz.Studies;
using Betz.Studies.Batches;

namespace Betz.Cli.Output;

internal static class BatchOutput
{
    /// <summary>Shows the progress of the batches that some work gives to a runner.</summary>
    public static T WithProgress<T>(this Terminal terminal, string title, Runner runner, Func<T> work) =>
        terminal.WithProgress(title, progress =>
        {
            runner.Progress = progress.Invoke;
            return work();
        });

    public static void NoteReuse(this Terminal terminal, Runner runner)
    {
        if (runner.Reused > 0)
        {
            terminal.Note($"Reused {Readable.Count(runner.Reused, "trial")} from {runner.Store!.Folder}.");
        }
    }
}
