using System.Text;
using Betz.Live.Loop;
using Betz.Live.Watching;
using Betz.Live.Wire;
using Betz.Models;

namespace Betz.Live.Transports;

/// <summary>Serves a copy of the model in every form of message, so that no real bin waits for the compiler.</summary>
internal static class Rehearsal
{
    private const int Rounds = 21;

    /// <summary>Touches neither the model nor a file. Returns what the copy's loop counted.</summary>
    public static Counters Run(Model model, LiveOptions options)
    {
        using var loop = new LiveLoop(model.Clone(), options with { CheckpointPath = null, LogPath = null, Notify = _ => { } });
        using var writer = new ReplyWriter();
        var (client, reader) = (loop.Connect(window: 1), new MessageReader(loop.Shape));
        var counts = string.Join(',', Enumerable.Repeat(1, loop.Shape.Channels));
        var target = string.Join(',', Enumerable.Repeat(0, model.Outputs));
        string[] texts = [counts, $$"""{"target":[{{target}}]}""", $$"""{"counts":[{{counts}}],"target":[{{target}}]}"""];
        var binary = new byte[sizeof(long) + (sizeof(float) * (loop.Shape.Channels + model.Outputs))];
        for (var round = 0; round < Rounds + loop.Runner.FrontEnd.Span; round++)
        {
            Ask(message => reader.ReadBinary(binary, message));
            Array.ForEach(texts, text => Ask(message => reader.ReadText(Encoding.UTF8.GetBytes(text), message)));
        }

        return loop.Counters;

        void Ask(Action<Exchange> fill)
        {
            var message = client.Rent();
            fill(message);

            // A loop that has broken never answers, and its disposal throws the cause.
            Task.WaitAny(client.AskAsync(message).AsTask(), loop.Ended);
            writer.Write(message);
            client.Return(message);
        }
    }
}
