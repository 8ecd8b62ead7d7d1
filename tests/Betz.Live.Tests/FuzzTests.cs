using System.Net;
using System.Net.Sockets;
using System.Text;
using Betz.Evaluation;
using Betz.Formats;
using Betz.Live.Loop;
using Betz.Live.Redis;
using Betz.Live.Wire;
using Betz.Models;
using Betz.Studies.Sweeps;

namespace Betz.Live.Tests;

/// <summary>Every parser that the project wrote. <c>DamageTests</c> has more, on files that need no other program.</summary>
public sealed class FuzzTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TheoryNeeding(Need.Shared)]
    [InlineData("cases", "*.csv")]
    [InlineData("cases", "*.np?")]
    [InlineData("cases", "*.mat")]
    [InlineData("cases", "*.h5")]
    [InlineData("cases", "*.nwb")]
    [InlineData("formats/mat5", "*.mat")]
    public Task Recordings(string place, string pattern) => Fuzzer.RunAsync(Shared(place, pattern), 100, (name, bytes) =>
    {
        var outcome = Rig.Betz("inspect", Save(name, bytes), "--json");
        Assert.True(outcome.ExitCode is 0 or 2, outcome.Error);
        Require(outcome.ExitCode == 0);
    });

    [FactNeeding(Need.Shared)]
    public Task Graphs() =>
        Fuzzer.RunAsync(Shared("formats/nir", "*.nir"), 100, (name, bytes) => ModelFile.Read(Save(name, bytes), 1e-4));

    [Fact]
    public Task Checkpoints_with_a_right_checksum() => Fuzzer.RunAsync(
        [.. ((string[])["cascade hidden=8,4", "kalman", "rsnn hidden=8"]).Select(decoder =>
            ("model.betz", Checkpoint.Serialise(Simulated.Model(decoder, channels: 4))))],
        200,
        (name, bytes) =>
        {
            _ = Record.Exception(() => Checkpoint.Seal(bytes));
            Model.Load(Save(name, bytes));
        });

    [Fact]
    public Task Plans()
    {
        Simulated.Recording(40, channels: 3).WriteCsv(folder["day.csv"]);
        const string Plan = """
            {"recordings": [{"file": "day.csv", "data": {"channels": "1-2"}}], "data": {"bin": "50ms", "split": "70/15/15"},
             "decoders": [{"decoder": "wiener", "grid": {"taps": [4, 8]}},
                          {"decoder": "hebbian", "random": {"fast_rate": {"min": 1e-5, "max": 0.1, "log": true}}, "samples": 2}],
             "seeds": 2, "epochs": 5}
            """;
        return Fuzzer.RunAsync(Texts(Plan), 200, (_, bytes) => SweepPlan.Read(Save("plan.json", bytes), seed: 0));
    }

    [Fact]
    public async Task Messages()
    {
        using var loop = new LiveLoop(Simulated.Model("cascade hidden=8,4", channels: 3), Served.Adapting(Adaptation.Targets));
        using var writer = new ReplyWriter();
        var (client, reader) = (loop.Connect(window: 1), new MessageReader(loop.Shape));
        var samples = Texts(
            "1,2,3,0.5,-0.5", """{"seq":7,"counts":[1,2,3],"target":[0.5,null],"own":{"a":[1,"b"]}}""",
            """{"control":"mask","channels":"1-2"}""", """{"control":"output","gain":2,"smoothing":"100ms"}""");
        await Fuzzer.RunAsync([.. samples, ("binary", new byte[28])], 500, (name, bytes) =>
        {
            var message = client.Rent();
            if (name == "binary")
            {
                reader.ReadBinary(bytes, message);
            }
            else
            {
                reader.ReadText(bytes, message);
            }

            client.Post(message);
            writer.Write(client.Take()!);
            var isAnswered = message.Error is null;
            client.Return(message);
            Require(isAnswered);
        });
    }

    [Fact]
    public async Task Redis_replies()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        await Fuzzer.RunAsync(Texts("*2\r\n$3\r\n9-0\r\n*4\r\n$1\r\na\r\n$2\r\nbc\r\n$2\r\nts\r\n$0\r\n\r\n"), 100, (_, bytes) =>
        {
            using var socket = new RespSocket(listener.LocalEndpoint);
            using (var server = listener.AcceptSocket())
            {
                server.Send(bytes);
            }

            var error = Record.Exception(() => new StreamEntry().ReadFrom(socket));
            Assert.True(error is null or IOException or RedisRefusalException, error?.ToString());
            Require(error is null);
        });
    }

    private static void Require(bool isAccepted) => _ = isAccepted ? 0 : throw new InvalidInputException("Refused.");

    private static (string, byte[])[] Texts(params string[] texts) =>
        [.. texts.Select(text => ("text", Encoding.UTF8.GetBytes(text)))];

    private static (string, byte[])[] Shared(string place, string pattern) =>
        [.. Directory.GetFiles(Paths.Shared($"data/{place}"), pattern).Order().Select(path => (Path.GetFileName(path), File.ReadAllBytes(path)))];

    private string Save(string name, byte[] bytes)
    {
        File.WriteAllBytes(folder[name], bytes);
        return folder[name];
    }
}
