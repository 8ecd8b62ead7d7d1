using System.ComponentModel;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Betz.Storage;
using Betz.Studies.Pages;

namespace Betz.Studies.Batches;

/// <summary>The words of a task's command before and after its number, and the folder that it runs in.</summary>
internal sealed record TaskCommand(IReadOnlyList<string> Before, IReadOnlyList<string> After, string Directory);

/// <summary>Runs pieces as Slurm job arrays. A task reads its ticket by its number, and saves its result in the store.</summary>
internal sealed partial class SlurmArray(ResultStore store, TaskCommand command)
{
    private const int MostSilences = 10;

    /// <summary>Options for sbatch.</summary>
    public IReadOnlyList<string> Resources { get; init; } = [];

    public Action<string>? Tell { get; init; }

    /// <summary>The most tasks of one array to run at once.</summary>
    public int? Throttle { get; init; }

    /// <summary>The same for every run on one folder, so that a later run finds the jobs of an earlier one.</summary>
    public string JobName => $"betz-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(store.Folder)))[..10]}";

    public static string TicketsIn(ResultStore store) => Path.Combine(store.Folder, "slurm", "tasks.jsonl");

    public static string Ticket(string list, int task) =>
        (File.Exists(list) && task >= 0 ? File.ReadLines(list).ElementAtOrDefault(task) : null)
            ?? throw new InvalidInputException($"'{list}' has no task {task}. Run the command again with `Slurm`.");

    /// <summary>The most tasks in one array, from what <c>scontrol show config</c> prints.</summary>
    public static int LargestArray(string configuration) =>
        ArrayLimits().Matches(configuration).Select(limit => int.Parse(limit.Groups[1].ValueSpan, provider: null))
            .DefaultIfEmpty(1001).Min() is > 0 and var size
            ? size
            : throw new InvalidInputException("This cluster allows no job arrays. Run the command in one job, with `Jobs`.");

    public void Submit(List<string> tickets)
    {
        var size = LargestArray(Call("scontrol", "show", "config"));
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(TicketsIn(store))!).FullName;
        var script = Path.Combine(folder, "job.sh");
        AtomicFile.WriteText(TicketsIn(store), writer => tickets.ForEach(writer.WriteLine));
        var (before, after) = (ShellWords.Join(command.Before), ShellWords.Join(command.After));
        AtomicFile.WriteText(script, writer =>
            writer.Write($"#!/bin/sh\nexec {before} \"$(($1 + SLURM_ARRAY_TASK_ID))\" {after}\n"));

        // In a log's path Slurm expands % and drops backslashes, and would fail the task for want of the folder that results.
        var log = folder.Contains('\\') ? "/dev/null" : $"{folder.Replace("%", "%%", StringComparison.Ordinal)}/%A_%a.log";

        // The limit is on the largest index, so each array counts from 0 and is told where it starts.
        for (var first = 0; first < tickets.Count; first += size)
        {
            var count = Math.Min(size, tickets.Count - first);
            var id = Call("sbatch",
            [
                "--parsable", $"--job-name={JobName}", $"--array=0-{count - 1}{(Throttle is null ? "" : $"%{Throttle}")}",
                "--ntasks=1", "--cpus-per-task=1", $"--chdir={command.Directory}", $"--output={log}", .. Resources,
                script, $"{first}",
            ]);
            Tell?.Invoke($"Submitted job array {id.Trim()} with {Readable.Count(count, "trial")}.");
        }

        Tell?.Invoke($"The jobs go on if you stop this; run it again to collect, or 'scancel --name {JobName}'.");
    }

    /// <summary>Returns when none of this folder's tasks is queued or running, and tells how many are until then.</summary>
    public void Wait(Action<int> remaining)
    {
        var (clock, silences) = (Stopwatch.StartNew(), 0);
        while (true)
        {
            try
            {
                var left = Call("squeue", "--noheader", "--all", "--array", "--me", $"--name={JobName}", "--format=%i")
                    .Count(c => c == '\n');
                if (left == 0)
                {
                    return;
                }

                silences = 0;
                remaining(left);
            }
            catch (InvalidInputException) when (clock.Elapsed.TotalMinutes > 1 && ++silences < MostSilences)
            {
                // A busy controller may miss a question in a long wait.
            }

            Thread.Sleep(TimeSpan.FromSeconds(Math.Clamp(clock.Elapsed.TotalSeconds / 10, 1, 30)));
        }
    }

    private static string Call(string program, params string[] arguments)
    {
        try
        {
            var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

            // A user's defaults for squeue could hide tasks that are still to run.
            start.Environment.Keys.Where(key => key.StartsWith("SQUEUE_", StringComparison.Ordinal)).ToList()
                .ForEach(key => start.Environment.Remove(key));
            using var process = Process.Start(start)!;
            var error = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output : throw new InvalidInputException(
                $"{program} failed: {error.Result.Trim().ReplaceLineEndings("; ")}. " +
                "Mend that and run the command again; finished trials and submitted jobs are kept.");
        }
        catch (Win32Exception error)
        {
            throw new InvalidInputException($"Cannot run {program}. Use `Slurm` on a cluster's login node.", error);
        }
    }

    [GeneratedRegex(@"(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)")]
    private static partial Regex ArrayLimits();
}
