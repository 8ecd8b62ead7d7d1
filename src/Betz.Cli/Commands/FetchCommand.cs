using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Formats.Downloads;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class FetchCommand : BetzCommand
{
    private readonly Argument<string[]> names = Operands("NAME", "Indy or Loco sessions, or neurobench for its six");
    private readonly Option<string> cache =
        Text("--cache", "DIR", "Where files are kept [default: $XDG_CACHE_HOME/betz or ~/.cache/betz]");
    private readonly Option<string> url =
        Text("--url", "URL", $"The address of the files' folder [default: {ZenodoSessions.Address}]");

    public FetchCommand()
        : base("fetch", "Download Indy and Loco sessions from Zenodo, and print their paths", "betz fetch indy_20160622_01")
    {
        Add(names);
        Add(cache);
        Add(url);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        string[] sessions = [.. parsed.GetRequiredValue(names).SelectMany(ZenodoSessions.Named).Distinct()];
        var folder = Path.GetFullPath(parsed.GetValue(cache) is { Length: > 0 } given ? given : DefaultCache());
        var text = parsed.GetValue(url) ?? ZenodoSessions.Address;
        if (!Uri.TryCreate($"{text.TrimEnd('/')}/", UriKind.Absolute, out var address)
            || address.Scheme is not ("http" or "https"))
        {
            throw new InvalidInputException($"--url is '{text}'. Give an address that starts with https:// or http://.");
        }

        return new JsonObject { ["files"] = Json.List(sessions, session => Fetch(session, address, folder, terminal)) };
    }

    private static JsonObject Fetch(string session, Uri address, string folder, Terminal terminal)
    {
        var md5 = ZenodoSessions.Checksums.GetValueOrDefault(session);
        if (md5 is null)
        {
            terminal.Warn($"No checksum is known for {session}; only its length and header are checked.");
        }

        var download = new Download(new Uri(address, $"{session}.mat"), Path.Combine(folder, $"{session}.mat"), md5);
        var fetched = terminal.WithProgress(session, report => download.RunAsync((done, total) => report(
            total > 0 ? (double)done / total.Value : 0,
            total > 0 ? $"{session}: {done * 10 / total * 10} % of {total / 1e6:F0} MB"
                : $"{session}: {done / 50_000_000 * 50} MB"))
            .GetAwaiter().GetResult());
        terminal.Line(download.Path);
        return new JsonObject { ["name"] = session, ["path"] = download.Path, ["cached"] = !fetched, ["md5"] = md5 };
    }

    private static string DefaultCache() => Path.Combine(
        Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { } home && Path.IsPathRooted(home)
            ? home
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache"),
        "betz");
}
