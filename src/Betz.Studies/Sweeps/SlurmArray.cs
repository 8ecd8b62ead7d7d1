using System.ComponentModel;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Betz.Storage;
using Betz.Studies.Pages;
using Betz.Studies.Trials;

namespace Betz.Studies.Sweeps;

/// <summary>Runs a sweep's trials as Slurm job arrays, one task for each trial.</summary>
/// <param name="store">Where the tasks save their results.</param>
/// <param name="worker">The command that runs a task, if the list of tasks and <c>--task N</c> follow.</param>
/// <param name="resources">Options for sbatch.</param>
internal sealed partial class SlurmArray(ResultStore store, IReadOnlyList<string> worker, IReadOnlyList<string> resources)
{
    private const int MostSilences = 10;

    /// <summary>The most tasks of one array to run at once.</summary>
    public int? Throttle { get; init; }

    /// <summary>The same for every run on one folder, so that a later run finds the jobs of an earlier one.</summary>
    public string JobName => $"betz-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(store.Folder)))[..10]}";

    public static void RunTask(string list, int index, ResultStore store)
    {
        var line = File.Exists(list) ? File.ReadLines(list).ElementAtOrDefault(index) : null;
        var (trial, fingerprint) = JsonSerializer.Deserialize<ArrayTask>(
            line ?? throw new InvalidInputException($"'{list}' has no task {index}. Run the sweep again with --slurm."))!;
        store.Run([new SweepTrial(trial, new RecordingSource(trial.File, trial.Data, fingerprint))], jobs: 1);
    }

    /// <summary>The most tasks in one array, from what <c>scontrol show config</c> prints.</summary>
    public static int LargestArray(string configuration) =>
        ArrayLimits().Matches(configuration).Select(limit => int.Parse(limit.Groups[1].ValueSpan, provider: null))
            .DefaultIfEmpty(1001).Min() is > 0 and var size
            ? size
            : throw new InvalidInputException("This cluster allows no job arrays. Run the sweep in one job, with --jobs.");

    public void Submit(IReadOnlyList<SweepTrial> trials, Action<string> tell)
    {
        var size = LargestArray(Call("scontrol", "show", "config"));
        var folder = Directory.CreateDirectory(Path.Combine(store.Folder, "slurm")).FullName;
        var (list, script) = (Path.Combine(folder, "tasks.jsonl"), Path.Combine(folder, "job.sh"));
        AtomicFile.WriteText(list, writer =>
        {
            foreach (var work in trials)
            {
                store.Forget(work);
                writer.WriteLine(JsonSerializer.Serialize(new ArrayTask(work.Trial, work.Source.Fingerprint)));
            }
        });
        AtomicFile.WriteText(script, writer => writer.Write(
            $"#!/bin/sh\nexec {ShellWords.Join([.. worker, list])} --task \"$(($1 + SLURM_ARRAY_TASK_ID))\"\n"));

        // In a log's path Slurm expands % and drops backslashes, and would fail the task for want of the folder that results.
        var log = folder.Contains('\\') ? "/dev/null" : $"{folder.Replace("%", "%%", StringComparison.Ordinal)}/%A_%a.log";

        // The limit is on the largest index, so each array counts from 0 and is told where it starts.
        for (var first = 0; first < trials.Count; first += size)
        {
            var count = Math.Min(size, trials.Count - first);
            var id = Call("sbatch",
            [
                "--parsable", $"--job-name={JobName}", $"--array=0-{count - 1}{(Throttle is null ? "" : $"%{Throttle}")}",
                "--ntasks=1", "--cpus-per-task=1", $"--chdir={folder}", $"--output={log}", .. resources, script, $"{first}",
            ]);
            tell($"Submitted job array {id.Trim()} with {Readable.Count(count, "trial")}.");
        }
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
                // A busy controller may miss a question in a long sweep.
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
                "Mend that and run the sweep again; finished trials and submitted jobs are kept.");
        }
        catch (Win32Exception error)
        {
            throw new InvalidInputException($"Cannot run {program}. Use --slurm on a cluster's login node.", error);
        }
    }

    [GeneratedRegex(@"(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)")]
    private static partial Regex ArrayLimits();

    private sealed record ArrayTask(Trial Trial, string Fingerprint);
}
