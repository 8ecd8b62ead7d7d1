using System.Collections.Concurrent;
using System.ComponentModel;

namespace Betz.Testing;

/// <summary>What a test needs beyond the .NET SDK.</summary>
[Flags]
public enum Need
{
    /// <summary>The real recordings and reference results in <c>../shared</c>.</summary>
    Shared = 1,

    /// <summary>A Python with NumPy, SciPy and h5py.</summary>
    Python = 2,

    /// <summary>The Python package and its C library, which <c>.ci/build-python</c> builds, and clang.</summary>
    Native = 32,

    /// <summary>redis-server, and a Python with redis and NumPy.</summary>
    Redis = 64,

    /// <summary>Chromium and ChromeDriver on the PATH, and Selenium for Python.</summary>
    Chromium = 128,

    /// <summary>A <c>cc</c> with the address and undefined-behaviour sanitisers.</summary>
    C = 512,

    /// <summary>arm-none-eabi-gcc with newlib, and qemu-system-arm.</summary>
    CortexM = 1024,

    /// <summary>Slurm's daemons and clients, munge, and a host name that stands for a loopback address.</summary>
    Slurm = 8192,

    /// <summary>A POSIX <c>sh</c>.</summary>
    Shell = 16384,

    /// <summary>An <c>env</c> that can restore a signal's default, as GNU's does from version 8.31.</summary>
    GnuEnv = 32768,

    /// <summary>Linux, for /dev/full, with its <c>prlimit</c>.</summary>
    Linux = 65536,

    /// <summary>A Python with scikit-learn.</summary>
    ScikitLearn = 131072,
}

/// <summary>A fact that is skipped, with the reason, where its needs are not met.</summary>
public sealed class FactNeedingAttribute : FactAttribute
{
    public FactNeedingAttribute(Need needs) => Skip = Needs.SkipReason(needs);
}

/// <summary>A theory that is skipped, with the reason, where its needs are not met.</summary>
public sealed class TheoryNeedingAttribute : TheoryAttribute
{
    public TheoryNeedingAttribute(Need needs) => Skip = Needs.SkipReason(needs);
}

internal static class Needs
{
    // .ci/tally.py fails a run in which a test skips for any reason but these two.
    public const string NoRecordings = "The recordings in ../shared/data are absent.";
    public const string HostIsNotLoopback =
        "Slurm listens at the address of the host's name, which is not a loopback address in /etc/hosts.";

    private static readonly ConcurrentDictionary<string, bool> Working = new();

    public static string Python { get; } = Environment.GetEnvironmentVariable("BETZ_PYTHON") ?? "/usr/bin/python3";

    public static string PythonSite { get; } = Path.Combine(Paths.Repository, "artifacts", "python-site");

    // .ci/run installs the programs, so there a missing one fails its tests instead of skipping them.
    private static bool ProgramsRequired => Environment.GetEnvironmentVariable("BETZ_REQUIRE_PROGRAMS") == "1";

    public static string? SkipReason(Need needs)
    {
        if (needs.HasFlag(Need.Shared) && !Directory.Exists(Paths.Shared("data")))
        {
            return NoRecordings;
        }

        if (needs.HasFlag(Need.Python) && !ProgramsRequired && !Works(Python, "-c", "import numpy, scipy, h5py"))
        {
            return "No Python with NumPy, SciPy and h5py; name one in BETZ_PYTHON.";
        }

        if (needs.HasFlag(Need.ScikitLearn) && !ProgramsRequired && !Works(Python, "-c", "import sklearn"))
        {
            return "No Python with scikit-learn.";
        }

        if (needs.HasFlag(Need.Native) && !ProgramsRequired && !Directory.Exists(PythonSite))
        {
            return "The C library is not built; run .ci/build-python.";
        }

        if (needs.HasFlag(Need.Redis) && !ProgramsRequired
            && !(Works("redis-server", "--version") && Works(Python, "-c", "import numpy, redis")))
        {
            return "No redis-server, or no Python with redis and NumPy.";
        }

        if (needs.HasFlag(Need.Chromium) && !ProgramsRequired
            && !(Works("chromedriver", "--version") && Works(Python, "-c", "import selenium")))
        {
            return "No chromedriver on the PATH, or no Selenium for Python.";
        }

        if (needs.HasFlag(Need.C) && !ProgramsRequired && !Works("cc", "--version"))
        {
            return "No C compiler named cc.";
        }

        if (needs.HasFlag(Need.CortexM) && !ProgramsRequired
            && !(Works("arm-none-eabi-gcc", "--version") && Works("qemu-system-arm", "--version")))
        {
            return "No arm-none-eabi-gcc, or no qemu-system-arm.";
        }

        if (needs.HasFlag(Need.Shell) && !ProgramsRequired && !Works("sh", "-c", ":"))
        {
            return "No sh on the PATH.";
        }

        if (needs.HasFlag(Need.GnuEnv) && !ProgramsRequired && !Works("env", "--default-signal=INT", "true"))
        {
            return "No GNU env with --default-signal.";
        }

        if (needs.HasFlag(Need.Linux) && !ProgramsRequired && !Works("prlimit", "--version"))
        {
            return "No prlimit, which Linux has in util-linux.";
        }

        if (needs.HasFlag(Need.Slurm) && !ProgramsRequired
            && !((string[])["sbin/slurmctld", "sbin/slurmd", "sbin/munged", "bin/sbatch"]).All(name => File.Exists($"/usr/{name}")))
        {
            return "No slurmctld, slurmd, munged or sbatch.";
        }

        if (needs.HasFlag(Need.Slurm) && !Works("sh", "-c", "getent -s files ahostsv4 \"$(uname -n)\" | head -1 | grep ^127"))
        {
            return HostIsNotLoopback;
        }

        return null;
    }

    private static bool Works(string program, params string[] arguments) => Working.GetOrAdd(string.Join(' ', [program, .. arguments]), _ =>
    {
        try
        {
            return ChildProcess.Run(program, arguments).ExitCode == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    });
}
