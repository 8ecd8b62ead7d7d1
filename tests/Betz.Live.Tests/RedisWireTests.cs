using System.Net;
using System.Net.Sockets;
using System.Text;
using Betz.Evaluation;
using Betz.Live.Loop;
using Betz.Live.Redis;
using Betz.Live.Watching;

namespace Betz.Live.Tests;

/// <summary>The Redis client against scripted replies. Betz.Cli.Tests has it talk to a real server.</summary>
public sealed class RedisWireTests : IDisposable
{
    private const string Added = "$3\r\n9-0\r\n", Nothing = "*-1\r\n";

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly RespSocket socket;
    private readonly Socket server;

    public RedisWireTests()
    {
        listener.Start();
        socket = new RespSocket(listener.LocalEndpoint);
        server = listener.AcceptSocket();
    }

    public void Dispose()
    {
        socket.Dispose();
        server.Dispose();
        listener.Dispose();
    }

    [Fact]
    public void Only_a_refused_entry_is_sent_again()
    {
        var outbox = new Outbox(mostEntries: 5);
        Array.ForEach(["a", "b", "c"], stream => outbox.Add(stream).Add("é").AddDigits(-12));
        Answer($"{Added}-OOM full\r\n{Added}");
        Assert.Equal("OOM full", Assert.Throws<RedisRefusalException>(() => outbox.Confirm(socket)).Message);

        outbox.QueueOn(socket);
        socket.Send(new RespCommand().Begin("PING"u8));
        string[] lines =
            ["*8", "$4", "XADD", "$1", "b", "$6", "MAXLEN", "$1", "~", "$1", "5", "$1", "*", "$2", "é", "$3", "-12"];
        var expected = Encoding.UTF8.GetBytes(string.Join("\r\n", [.. lines, "*1", "$4", "PING", ""]));
        var heard = new byte[expected.Length];
        using var stream = new NetworkStream(server);
        stream.ReadExactly(heard);
        Assert.Equal(expected, heard);
    }

    [Theory]
    [InlineData("HTTP/1.1 400 Bad Request\r\n")]
    [InlineData(Nothing)]
    [InlineData("*2\r\n$2\r\n17\r\n*0\r\n")]
    [InlineData("*2\r\n$3\r\n1-0\r\n*2\r\n$1\r\nabc\r\n")]
    [InlineData("*2\r\n$3\r\n1-0\r\n*2\r\n$999999999\r\n")]
    [InlineData("*2\r\n$3\r\n1-0\r\n*2\r\n$1\r\na\r\n$5\r\nab")]
    public void A_reply_that_is_not_an_entry_is_a_failure_of_the_connection(string reply)
    {
        Answer(reply);
        server.Shutdown(SocketShutdown.Send);
        Assert.ThrowsAny<IOException>(() => new StreamEntry().ReadFrom(socket));
    }

    [Fact]
    public void Reading_decoding_and_answering_an_entry_allocates_nothing()
    {
        const int Bins = 300;
        using var loop = new LiveLoop(Simulated.Model("cascade", channels: 2), Served.Adapting(Adaptation.Targets));
        var (bytes, floats) = (Dtype.Parse("int8", ""), Dtype.Parse("float32", ""));
        var options = new RedisOptions
        {
            Server = new(listener.LocalEndpoint, "test", null),
            InputStream = "in",
            OutputStream = "out",
            ErrorStream = "out",
            Input = new("x", bytes),
            Output = new("y", floats),
            Target = new("t", bytes),
            Reward = new("r", bytes),
            MostEntries = 5,
        };
        var (entry, outbox, client) = (new StreamEntry(), new Outbox(5), loop.Connect(window: 1));
        var (reader, writer) = (new EntryReader(options, loop.Shape, _ => { }), new EntryWriter(options, loop.Shape, outbox));
        const string Labelled =
            "*2\r\n$3\r\n1-0\r\n*6\r\n$1\r\nk\r\n$1\r\n\"\r\n$1\r\nx\r\n$2\r\n\x01\x02\r\n$1\r\nt\r\n$2\r\n\x01\x00\r\n";
        Answer(string.Concat(Enumerable.Repeat(Labelled + Added, Bins)));
        var before = 0L;
        for (var bin = 0; bin < Bins; bin++)
        {
            before = bin == Bins / 2 ? GC.GetAllocatedBytesForCurrentThread() : before;
            entry.ReadFrom(socket);
            var message = client.Rent();
            reader.Read(entry, message);
            client.Post(message);
            writer.Reply(entry, client.Take()!);
            client.Return(message);
            outbox.Confirm(socket);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(Bins, loop.Counters[Counter.Learned]);
    }

    private void Answer(string reply) => server.Send(Encoding.UTF8.GetBytes(reply));
}
