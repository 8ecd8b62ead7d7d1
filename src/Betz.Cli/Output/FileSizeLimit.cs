using System.Runtime.InteropServices;

namespace Betz.Cli.Output;

/// <summary>A write beyond <c>ulimit -f</c> raises a signal, which would end the process with nothing said or saved.</summary>
internal static class FileSizeLimit
{
    private const int Sigxfsz = 25, RlimitFsize = 1;
    private const nint Ignore = 1;

    /// <summary>A server compiles about 12 MB of code, and a comparison of decoders up to 16.</summary>
    private const int LeastMegabytes = 20;

    private const string CodeInFile = "DOTNET_EnableWriteXorExecute";

    /// <summary>
    /// On Linux the runtime keeps compiled code in a file in memory, and aborts in mid-work once that meets the limit. Returns
    /// why the tool should not start, or null.
    /// </summary>
    public static string? Objection()
    {
        var applies = OperatingSystem.IsLinux() && Environment.GetEnvironmentVariable(CodeInFile) != "0";
        var limits = new nuint[2];
        return applies && GetLimit(RlimitFsize, limits) == 0 && limits[0] < LeastMegabytes << 20
            ? $"The limit on a file's size is too low for .NET. Raise ulimit -f to {LeastMegabytes} MB, or set {CodeInFile}=0."
            : null;
    }

    /// <summary>Makes such a write fail like one to a full disk. A managed handler would run late, perhaps during exit.</summary>
    public static void FailWritesOnly()
    {
        if (!OperatingSystem.IsWindows())
        {
            _ = Signal(Sigxfsz, Ignore);
        }
    }

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, [Out] nuint[] softAndHard);

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint Signal(int number, nint handler);
}
