using System.Buffers;
using Betz.Live.Watching;
using Betz.Models;
using Betz.Settings;

namespace Betz.Live.Keeping;

/// <summary>
/// Writes every bin to a CSV file that <c>decode</c> reads, on a thread of its own, and beside it the starting model.
/// </summary>
internal sealed class SessionLog : IDisposable
{
    private const int BatchBytes = 1 << 16;

    private readonly Board board;
    private readonly FileStream file;
    private readonly Thread thread;
    private readonly LogRows rows;
    private readonly ArrayBufferWriter<byte> text = new(2 * BatchBytes);
    private long next;
    private volatile bool closing;
    private volatile string? failure;

    public SessionLog(string path, Model model, Board board)
    {
        this.board = board;
        rows = new LogRows(board, text);
        Path = Enumerable.Range(1, int.MaxValue - 1)
            .Select(n => n == 1 ? path : System.IO.Path.ChangeExtension(path, $"{n}{System.IO.Path.GetExtension(path)}"))
            .First(name => !File.Exists(name) && !File.Exists(ModelBeside(name)));

        // The log holds bins as the model got them, so the model must forget how its training file was cut, shifted and filtered.
        var start = model.Clone();
        var selection = new Dictionary<string, string> { ["bin"] = Duration.Format(model.BinSeconds) };
        if (board.Shape.Dimensions > 0)
        {
            selection["logged-goal"] = "goal_*";
        }

        // Clicks mark goals, so a replay must have the same ones.
        start.Selection = selection;
        start.Output = model.Output with { Gain = 1, Smoothing = default, DeadZone = 0, MaxSpeed = double.PositiveInfinity };
        start.Save(ModelBeside(Path));
        file = new FileStream(Path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        rows.AppendHeader();
        thread = new Thread(Run) { Name = "Betz log", IsBackground = true };
        thread.Start();
    }

    /// <summary>The name that was asked for, or with a number in it if that was taken.</summary>
    public string Path { get; }

    public string? Failure => failure;

    /// <summary>Whether a source that can wait should, lest the log be overtaken.</summary>
    public bool IsBehind => board.Ring.Settled - Volatile.Read(ref next) > BinRing.KeptBins(board.Shape.Picks.Length) / 2;

    public static string ModelBeside(string log) => $"{log}.betz";

    /// <summary>A server that got no bin, or never started, leaves no log.</summary>
    public void Dispose()
    {
        closing = true;
        thread.Join();
        file.Dispose();
        if (next == 0)
        {
            File.Delete(Path);
            File.Delete(ModelBeside(Path));
        }
    }

    private void Run()
    {
        for (var last = false; !last; Thread.Sleep(10))
        {
            last = closing;
            for (; next < board.Ring.Settled; Volatile.Write(ref next, next + 1))
            {
                var isWritten = failure is null && rows.TryAppend(next);
                if (!isWritten && board.Counters.Add(Counter.LogRowsLost) == 1 && failure is null)
                {
                    board.Notices.Say("The disk is too slow for the log, which now lacks rows. Decoding goes on.");
                }

                if (text.WrittenCount >= BatchBytes)
                {
                    Flush();
                }
            }

            Flush();
        }
    }

    // Only whole rows are handed to the system, so that the log of a killed server still reads.
    private void Flush()
    {
        try
        {
            file.Write(text.WrittenSpan);
        }
        catch (IOException error)
        {
            board.Counters.Add(Counter.LogRowsLost, text.WrittenSpan.Count((byte)'\n'));
            board.Notices.Say(failure = $"The log '{Path}' has stopped: {error.Message} Decoding goes on.");
        }

        text.ResetWrittenCount();
    }
}
