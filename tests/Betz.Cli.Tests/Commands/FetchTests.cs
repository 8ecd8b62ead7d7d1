using System.Net;
using System.Net.Sockets;
using System.Text;
using Betz.Formats.Downloads;

namespace Betz.Cli.Tests.Commands;

public sealed class FetchTests : IDisposable
{
    private const string Session = "indy_20990101_01";
    private readonly ScratchFolder folder = new();
    private readonly TcpListener server = new(IPAddress.Loopback, 0);

    public FetchTests() => server.Start();

    public void Dispose()
    {
        server.Dispose();
        folder.Dispose();
    }

    [Theory]
    [InlineData("206 Partial Content\r\nContent-Range: bytes 7-9/10\r\nContent-Length: 3\r\n\r\n7.3")]
    [InlineData("200 OK\r\nContent-Length: 10\r\n\r\nMATLAB 7.3")]
    public async Task A_broken_download_resumes_and_is_then_cached(string answer)
    {
        File.WriteAllText(folder[$"{Session}.mat.part"], "MATLAB ");
        var request = Answer(answer);
        Assert.Equal("MATLAB 7.3", File.ReadAllText(Cli.Text(Fetch(Session)).Trim()));
        Assert.Contains("Range: bytes=7-", await request);
        Assert.True((bool)Cli.Json(Fetch(Session))["files"]![0]!["cached"]!);
    }

    [Fact]
    public async Task A_wrong_checksum_or_a_path_for_a_name_leaves_nothing()
    {
        var request = Answer("200 OK\r\nContent-Length: 6\r\n\r\nMATLAB");
        Assert.Contains("checksum", Cli.Refusal(Fetch("indy_20160622_01")), StringComparison.Ordinal);
        await request;
        Assert.Contains("not a session", Cli.Refusal(Fetch($"../{Session}")), StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public async Task A_matching_checksum_is_kept_and_a_spoilt_copy_is_fetched_again()
    {
        // RFC 1321's digest of "abc".
        var download = new Download(new Uri($"http://{server.LocalEndpoint}/a"), folder["a"], "900150983cd24fb0d6963f7d28e17f72");
        File.WriteAllText(folder["a"], "abd");
        File.WriteAllText(folder["a.part"], "a");
        var request = Answer("206 Partial Content\r\nContent-Range: bytes 1-2/3\r\nContent-Length: 2\r\n\r\nbc");
        Assert.True(await download.RunAsync((_, _) => { }));
        await request;
        Assert.Equal("abc", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
        Assert.False(await download.RunAsync((_, _) => { }));
    }

    private string[] Fetch(string name) => ["fetch", name, "--url", $"http://{server.LocalEndpoint}", "--cache", folder.Root];

    private Task<List<string>> Answer(string response) => Task.Run(() =>
    {
        using var client = server.AcceptTcpClient();
        using var reader = new StreamReader(client.GetStream());
        List<string> request = [];
        while (reader.ReadLine() is { Length: > 0 } line)
        {
            request.Add(line);
        }

        client.GetStream().Write(Encoding.ASCII.GetBytes($"HTTP/1.1 {response}"));
        return request;
    });
}
