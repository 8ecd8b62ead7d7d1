using System.Text;
using Betz.Live.Loop;
using Betz.Live.Watching;
using Betz.Live.Wire;
using Betz.Storage;
using Microsoft.Win32.SafeHandles;

namespace Betz.Live.Transports;

/// <summary>A message a line in, a reply a line out. Both sides block, each on a thread of its own.</summary>
internal sealed class StdioTransport(LiveLoop loop, Stream input, Stream output) : ITransport
{
    private const int BrokenPipe = 32, LinuxConnectionReset = 104, BsdConnectionReset = 54;

    private readonly LiveClient client = loop.Connect();
    private readonly MessageReader reader = new(loop.Shape);
    private Task? reading, writing;
    private bool binsArePlain;
    private volatile bool stopped;

    public Task Ended => writing ?? Task.CompletedTask;

    /// <summary>The console's own stream hides a broken pipe, and would leave the server running for nobody.</summary>
    public static Stream OpenStandardOutput() => !OperatingSystem.IsWindows() && Console.IsOutputRedirected
        && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0) is { CanSeek: false } pipe
            ? pipe : Console.OpenStandardOutput();

    public static StdioTransport OnConsole(LiveLoop loop) => new(loop, Console.OpenStandardInput(), OpenStandardOutput());

    public Task<string> StartAsync()
    {
        reading = Task.Factory.StartNew(Read, TaskCreationOptions.LongRunning);
        writing = Task.Factory.StartNew(Write, TaskCreationOptions.LongRunning);
        return Task.FromResult("standard input");
    }

    // A read of standard input cannot be cancelled, and nobody may be reading the replies.
    public async ValueTask DisposeAsync()
    {
        stopped = true;
        client.Complete();
        await Task.WhenAny(Ended, Task.Delay(TimeSpan.FromSeconds(1)));

        // Replies may also be lost after a signal, when nobody watches this task any more.
        if (Ended.IsFaulted)
        {
            await Ended;
        }
    }

    private void Read()
    {
        try
        {
            ReadLines();
            var message = client.Rent();
            message.Request = Request.Flush;
            client.Post(message);
        }
        finally
        {
            client.Complete();
        }
    }

    private void ReadLines()
    {
        var buffer = new byte[reader.MostBytes + 1];
        var (held, oversized) = (0, false);
        while (input.Read(buffer.AsSpan(held)) is > 0 and var count && !stopped)
        {
            var rest = buffer.AsSpan(0, held + count);
            for (int end; (end = rest.IndexOf((byte)'\n')) >= 0; rest = rest[(end + 1)..], oversized = false)
            {
                Post(rest[..end], oversized);
            }

            oversized |= rest.Length == buffer.Length;
            held = oversized ? 0 : rest.Length;
            rest.CopyTo(buffer);
        }

        Post(buffer.AsSpan(0, held), oversized);
    }

    private void Post(ReadOnlySpan<byte> line, bool oversized)
    {
        if (stopped || (!oversized && line[Ascii.Trim(line)].IsEmpty))
        {
            return;
        }

        // A piped file arrives faster than any disk takes its log.
        while (loop.Log is { IsBehind: true })
        {
            loop.Counters.Add(Counter.OverloadWaits);
            Thread.Sleep(5);
        }

        var message = client.Rent();
        if (oversized)
        {
            reader.RefuseOversized(message);
        }
        else
        {
            reader.ReadText(line, message);
        }

        client.Post(message);
    }

    private void Write()
    {
        using var writer = new ReplyWriter();
        var lines = new BufferedStream(output);
        try
        {
            while (client.Take() is { } reply)
            {
                WriteReply(reply, writer, lines);
                client.Return(reply);
                if (!client.Replies.TryPeek(out _))
                {
                    lines.Flush();
                }
            }
        }
        catch (IOException error) when (error.HResult is BrokenPipe or LinuxConnectionReset or BsdConnectionReset)
        {
            loop.Counters.Add(Counter.ClientsDropped);
            loop.Notices.Say("Standard output was closed, so the server stops.");
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            // Going on with a gap would give every later line to the wrong bin.
            throw DiskFault.Refusal("standard output", error);
        }

        if (reading!.Exception?.InnerException is { } cause)
        {
            throw new InvalidInputException($"Standard input cannot be read: {cause.Message}", cause);
        }
    }

    // Plain lines carry no number, so line n must be the prediction for bin n even if the decoder looks ahead.
    private void WriteReply(Exchange reply, ReplyWriter writer, Stream lines)
    {
        var countsLines = binsArePlain && !loop.Shape.JoinsSamples;
        if (countsLines || reply.Request == Request.Flush)
        {
            for (var index = 0; index < reply.Owed.Count; index++)
            {
                WriteLine(writer.Write(reply.Owed, index, binsArePlain));
            }

            reply.Owed.Clear();
        }

        var isBin = reply is { Request: Request.Bin, Error: null };
        binsArePlain = isBin ? reply.Tag == Forms.Plain : binsArePlain;
        var isOwed = isBin && binsArePlain && !loop.Shape.JoinsSamples && reply.PredictedSequence is null;
        if (!isOwed && reply.Request != Request.Flush)
        {
            WriteLine(writer.Write(reply));
        }

        void WriteLine(ReadOnlyMemory<byte> line)
        {
            lines.Write(line.Span);
            lines.WriteByte((byte)'\n');
        }
    }
}
