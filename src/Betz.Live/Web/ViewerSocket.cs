using System.Buffers;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using Betz.Live.Loop;
using Betz.Live.Watching;
using Betz.Live.Wire;
using Betz.Settings;
using Betz.Teaching;

namespace Betz.Live.Web;

/// <summary>One client of <c>/view</c>. It follows the ring of bins, and skips ahead when it falls behind.</summary>
internal sealed class ViewerSocket(LiveLoop loop, WebOptions options, WebSocket socket)
{
    private const int MostFrames = 256, TicksPerStatus = 8;
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(30);

    private readonly ArrayBufferWriter<byte> bytes = new();
    private readonly BinRing ring = loop.Board.Ring;
    private readonly RunBin frame = new(loop.Shape.Picks.Length, loop.Shape.Outputs);
    private readonly BinNote note = new(loop.Shape.Extras);

    public async Task RunAsync()
    {
        var closed = AwaitCloseAsync();
        using var json = new Utf8JsonWriter(bytes);
        using var timer = new PeriodicTimer(Tick);
        var hello = loop.Describe();
        hello["actions"] = LiveStatus.List(Names<Control>.All.Concat(options.Actions.Keys), name => name);
        await SendAsync(json, "hello", hello);
        var seen = ring.Predicted;
        var next = Math.Max(0, seen - MostFrames);
        var nextLabel = next;
        for (var tick = 0L; !closed.IsCompleted && await timer.WaitForNextTickAsync(); tick++)
        {
            // The newest bin is held back for a tick, in case its label follows it.
            var end = Math.Max(seen, ring.Settled);
            seen = ring.Predicted;
            if (end > next)
            {
                WriteFrames(json, next, end);
                next = end;
                await FlushAsync(json);
            }

            var labelled = Math.Min(next, ring.Settled);
            if (loop.Runner.DelayBins > 0 && labelled > nextLabel)
            {
                WriteLateTargets(json, Math.Max(nextLabel, labelled - MostFrames), labelled, next);
                nextLabel = labelled;
                await FlushAsync(json);
            }

            if (tick % TicksPerStatus == 0)
            {
                await SendAsync(json, "status", loop.Status());
            }
        }

        await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, default);
    }

    private async Task AwaitCloseAsync()
    {
        var ignored = new byte[256].AsMemory();
        while ((await socket.ReceiveAsync(ignored, default)).MessageType != WebSocketMessageType.Close)
        {
        }
    }

    private Task SendAsync(Utf8JsonWriter json, string type, JsonObject message)
    {
        message.Insert(0, "type", type);
        options.Annotate?.Invoke(message);
        message.WriteTo(json);
        return FlushAsync(json);
    }

    private async Task FlushAsync(Utf8JsonWriter json)
    {
        json.Flush();
        await socket.SendAsync(bytes.WrittenMemory, WebSocketMessageType.Text, endOfMessage: true, default);
        bytes.ResetWrittenCount();
        json.Reset();
    }

    private void WriteFrames(Utf8JsonWriter json, long next, long end)
    {
        var skipped = Math.Max(0, end - MostFrames - next);
        json.WriteStartObject();
        json.WriteString("type", "frames");
        json.WriteStartArray("frames");
        for (var index = next + skipped; index < end; index++)
        {
            if (ring.TryCopy(index, frame, note))
            {
                WriteFrame(json);
            }
            else
            {
                skipped++;
            }
        }

        json.WriteEndArray();
        json.WriteNumber("skipped", skipped);
        json.WriteEndObject();
        loop.Counters.Add(Counter.ViewerFramesSkipped, skipped);
    }

    /// <summary>Targets that came after their frames. Each says how far back from the newest frame its own is.</summary>
    private void WriteLateTargets(Utf8JsonWriter json, long first, long end, long frames)
    {
        json.WriteStartObject();
        json.WriteString("type", "targets");
        json.WriteStartArray("targets");
        for (var index = first; index < end; index++)
        {
            if (ring.TryCopy(index, frame, note) && !frame.Target.IsEmpty)
            {
                json.WriteStartObject();
                json.WriteNumber("back", frames - 1 - index);
                json.WriteNumbers("target", frame.Target);
                json.WriteEndObject();
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private void WriteFrame(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("seq", note.Sequence);
        json.WriteNumbers("counts", frame.Input);
        json.WriteNumbers("prediction", frame.Output);
        if (frame.LabelKind != LabelKind.None)
        {
            json.WriteNumbers(Names<LabelKind>.Of(frame.LabelKind), frame.Label);
        }

        json.WriteNumber("latency_us", note.LatencyMicroseconds);
        json.WriteBoolean("learned", frame.Is(BinFacts.Learned));
        json.WriteBoolean("reset", frame.Is(BinFacts.Restarts));
        var at = 0;
        foreach (var (name, length) in loop.Options.ExtraFields)
        {
            json.WriteNumbers(name, note.Extras.AsSpan(at, length));
            at += length;
        }

        json.WriteEndObject();
    }
}
