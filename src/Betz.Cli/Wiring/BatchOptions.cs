using System.CommandLine;
using System.Runtime.InteropServices;
using Betz.Cli.Output;
using Betz.Studies.Batches;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Wiring;

/// <summary>The options that say where the trials of a sweep, a comparison or a study run, and where they are kept.</summary>
internal sealed class BatchOptions
{
    private readonly Option<string> output =
        OutputOption("DIR", "A folder for each trial's result; the same command resumes from it");
    private readonly Option<int?> jobs = Whole("--jobs", "Trials to run at once [default: one for each core; any on Slurm]");
    private readonly Option<bool> slurm = Flag("--slurm", "Run the trials as a Slurm job array, and wait for it");
    private readonly (Option<string> Option, string Sbatch)[] resources =
    [
        (Text("--partition", "NAME", "The Slurm partition"), "--partition"),
        (Text("--time", "1:30:00", "Slurm's time limit for one trial"), "--time"),
        (Text("--memory", "2G", "Slurm's memory limit for one trial"), "--mem"),
    ];

    public void AddTo(Command command) => command.AddOptions([output, jobs, slurm, .. resources.Select(own => own.Option)]);

    /// <summary>The folder as it was given, or null.</summary>
    public string? Folder(ParseResult parsed) => parsed.GetValue(output);

    /// <summary>Makes the folder now if a report is to go in it, so that the report's place can be checked.</summary>
    public static void MakeRoomFor(string? report, Runner runner)
    {
        if (!string.IsNullOrWhiteSpace(report) && runner.Store is { } store
            && Path.GetDirectoryName(Path.GetFullPath(report)) == store.Folder)
        {
            store.Create();
        }
    }

    /// <summary>Changes no file and no cluster.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="terminal">Is told of the jobs that are submitted.</param>
    /// <param name="task">What a Slurm task is to run, given the store.</param>
    public Runner Read(ParseResult parsed, Terminal terminal, Func<ResultStore, TaskCommand> task)
    {
        RequireSound(parsed);
        var store = Folder(parsed) is { } folder ? new ResultStore(folder) : null;
        return new Runner(parsed.GetValue(jobs) ?? Environment.ProcessorCount)
        {
            Store = store,
            Cluster = store is not null && parsed.GetValue(slurm) ? Cluster(parsed, terminal, store, task(store)) : null,
        };
    }

    private SlurmArray Cluster(ParseResult parsed, Terminal terminal, ResultStore store, TaskCommand task)
    {
        // The runtime is in shared/Microsoft.NETCore.App/VERSION under the host's folder. A node may have neither on its PATH.
        var host = Path.GetFullPath("../../../dotnet", RuntimeEnvironment.GetRuntimeDirectory());
        return new SlurmArray(store, task with { Before = [host, typeof(BatchOptions).Assembly.Location, .. task.Before] })
        {
            Resources =
            [
                .. resources.Where(resource => parsed.GetValue(resource.Option) is not null)
                    .Select(resource => $"{resource.Sbatch}={parsed.GetValue(resource.Option)}"),
            ],
            Throttle = parsed.GetValue(jobs),
            Tell = terminal.Note,
        };
    }

    private void RequireSound(ParseResult parsed)
    {
        var idle = parsed.GetValue(slurm) ? null : Array.Find(resources, own => parsed.GetValue(own.Option) is not null).Option;
        var problem = idle is not null ? $"{idle.Name} is for Slurm. Add --slurm, or leave it out."
            : parsed.GetValue(jobs) < 1 ? "--jobs must be 1 or more."
            : Folder(parsed)?.Trim() is "" ? "-o has no name. Give a folder with -o DIR."
            : File.Exists(Folder(parsed)) ? $"-o takes a folder, but '{Folder(parsed)}' is a file. Give another name."
            : parsed.GetValue(slurm) && Folder(parsed) is null ? "--slurm needs a shared folder. Give one with -o DIR."
            : null;
        if (problem is not null)
        {
            throw new InvalidInputException(problem);
        }
    }
}
