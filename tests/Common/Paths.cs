namespace Betz.Testing;

internal static class Paths
{
    public static string Repository { get; } = FindRepository();

    /// <summary>A path inside the optional <c>shared</c> folder beside the checkout.</summary>
    public static string Shared(string relative) => Path.GetFullPath(Path.Combine(Repository, "..", "shared", relative));

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Betz.slnx")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
