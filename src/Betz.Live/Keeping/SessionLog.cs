using System.Buffers;
using Betz.Live.Watching;
using Betz.Models;
using Betz.Settings;
using Betz.Storage;

namespace Betz.Live.Keeping;

/// <summary>
/// Writes every bin to a CSV file that <c>decode</c> reads, on a thread of its own, and beside it the starting model.
/// </summary>
internal sealed class SessionLog : IDisposable
{
    private const int BatchBytes = 1 << 16;
    private const int PauseMilliseconds = 10, RetryMilliseconds = 250;

    private readonly Board board;
    private readonly LogFile file;
    private readonly Thread thread;
    private readonly LogRows rows;
    private readonly ArrayBufferWriter<byte> text = new(2 * BatchBytes);
    private long next, lostBeforeFailure;
    private bool wasOvertaken;
    private string? lossCause;
    private volatile bool closing;
    private volatile string? failure;

    public SessionLog(string path, Model model, Board board)
    {
        if (AtomicFile.IsDevice(System.IO.Path.GetFullPath(path)))
        {
            throw new InvalidInputException($"Cannot write the log to '{path}': it is a device. Name a file.");
        }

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
        file = Create();
        thread = new Thread(Run) { Name = "Betz log", IsBackground = true };
        thread.Start();
    }

    /// <summary>The name that was asked for, or with a number in it if that was taken.</summary>
    public string Path { get; }

    /// <summary>Why rows are being lost now; null again once they are written.</summary>
    public string? Failure => failure;

    /// <summary>After disposal: what the log lacks, or null if it is whole.</summary>
    public string? Loss => lossCause is null ? null : $"The log '{Path}' lacks {Lost} of its {next} rows: {lossCause}.";

    /// <summary>Whether a source that can wait should, lest the log be overtaken.</summary>
    public bool IsBehind =>
        failure is null && board.Ring.Settled - Volatile.Read(ref next) > BinRing.KeptBins(board.Shape.Picks.Length) / 2;

    private long Lost => board.Counters[Counter.LogRowsLost];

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

    private LogFile Create()
    {
        rows.AppendHeader();
        var header = text.WrittenSpan.ToArray();
        text.ResetWrittenCount();
        try
        {
            var created = new LogFile(Path, header);

            // If even the header does not fit, the first rows try again and tell.
            created.Append([]);
            return created;
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            File.Delete(ModelBeside(Path));
            throw DiskFault.Refusal($"'{Path}'", error);
        }
    }

    private void Run()
    {
        for (var last = false; !last; Thread.Sleep(failure is null || closing ? PauseMilliseconds : RetryMilliseconds))
        {
            last = closing;
            for (; next < board.Ring.Settled; Volatile.Write(ref next, next + 1))
            {
                if (!rows.TryAppend(next))
                {
                    NoteOvertaken();
                }

                if (text.WrittenCount >= BatchBytes)
                {
                    Flush();
                }
            }

            Flush();
        }
    }

    private void NoteOvertaken()
    {
        board.Counters.Add(Counter.LogRowsLost);
        lossCause ??= "the disk was too slow";
        if (!wasOvertaken && failure is null)
        {
            wasOvertaken = true;
            board.Notices.Say("The disk is too slow for the log, which now lacks rows. Decoding goes on.");
        }
    }

    // Only whole rows are handed to the system, so that the log of a killed server still reads.
    private void Flush()
    {
        if (text.WrittenCount == 0)
        {
            return;
        }

        var lost = file.Append(text.WrittenSpan);
        text.ResetWrittenCount();
        if (file.Fault is { } cause)
        {
            Fail(cause, lost);
        }
        else if (failure is not null)
        {
            failure = null;
            board.Notices.Say($"The log '{Path}' is written again. It lost {Lost - lostBeforeFailure} rows meanwhile.");
        }
    }

    private void Fail(string cause, int lost)
    {
        lostBeforeFailure = failure is null ? Lost : lostBeforeFailure;
        board.Counters.Add(Counter.LogRowsLost, lost);
        if (failure is null || cause != lossCause)
        {
            lossCause = cause;
            failure = $"The log '{Path}' is losing rows: {cause}. Decoding goes on, and so will the log once there is room.";
            board.Notices.Say(failure);
        }
    }
}
