using System.Buffers;
using System.Globalization;
using System.Text;
using Betz.Evaluation;
using Betz.Models;
using Betz.Settings;

namespace Betz.Live.Loop;

/// <summary>
/// Writes every bin to a CSV file that <c>decode</c> reads, on a thread of its own, and beside it the starting model.
/// </summary>
internal sealed class SessionLog : IDisposable
{
    private const int BatchBytes = 1 << 16;

    private readonly LiveLoop loop;
    private readonly FileStream file;
    private readonly Thread thread;
    private readonly BinRecord row;
    private readonly float[] missing;
    private readonly ArrayBufferWriter<byte> text = new(2 * BatchBytes);
    private readonly bool limited, rewarded;
    private long next;
    private volatile bool closing;
    private volatile string? failure;

    public SessionLog(string path, Model model, LiveLoop loop)
    {
        (this.loop, row, missing) = (loop, new BinRecord(loop.Shape), [.. Enumerable.Repeat(float.NaN, model.Outputs)]);
        (limited, rewarded) = (float.IsFinite(loop.Options.MaxSpeed), loop.Options.Adaptation == Adaptation.Reward);
        Path = Enumerable.Range(1, int.MaxValue - 1)
            .Select(n => n == 1 ? path : System.IO.Path.ChangeExtension(path, $"{n}{System.IO.Path.GetExtension(path)}"))
            .First(name => !File.Exists(name) && !File.Exists(ModelBeside(name)));

        // The log holds bins as the model got them, so the model must forget how its training file was cut, shifted and filtered.
        var start = model.Clone();
        start.Selection = new Dictionary<string, string> { ["bin"] = Duration.Format(model.BinSeconds) };
        start.Save(ModelBeside(Path));
        file = new FileStream(Path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        string[] header =
        [
            "time", "seq", "bin_restart", "frozen", "restored", .. Numbered("inputs", model.Channels),
            .. Numbered("targets", model.Outputs), .. Numbered("reward", rewarded ? model.Outputs : 0),
            .. Numbered("predicted", model.Outputs), .. Numbered("sent", limited ? model.Outputs : 0),
        ];
        Encoding.UTF8.GetBytes(string.Join(',', header) + "\n", text);
        thread = new Thread(Run) { Name = "Betz log", IsBackground = true };
        thread.Start();
    }

    /// <summary>The name that was asked for, or with a number in it if that was taken.</summary>
    public string Path { get; }

    public string? Failure => failure;

    /// <summary>Whether a source that can wait should, lest the log be overtaken.</summary>
    public bool IsBehind => loop.Ring.Settled - Volatile.Read(ref next) > loop.Ring.Capacity / 2;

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

    private static IEnumerable<string> Numbered(string name, int count) => Enumerable.Range(1, count).Select(n => $"{name}_{n}");

    private void Run()
    {
        for (var last = false; !last; Thread.Sleep(10))
        {
            last = closing;
            for (; next < loop.Ring.Settled; Volatile.Write(ref next, next + 1))
            {
                if (failure is null && loop.Ring.TryCopy(next, row))
                {
                    AppendRow();
                }
                else if (loop.Counters.Add(Counter.LogRowsLost) == 1 && failure is null)
                {
                    loop.Notices.Say("The disk is too slow for the log, which now lacks rows. Decoding goes on.");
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
            loop.Counters.Add(Counter.LogRowsLost, text.WrittenSpan.Count((byte)'\n'));
            loop.Notices.Say(failure = $"The log '{Path}' has stopped: {error.Message} Decoding goes on.");
        }

        text.ResetWrittenCount();
    }

    private void AppendRow()
    {
        Append(Math.Round(next * loop.Shape.BinSeconds, 9));
        text.Write(","u8);
        Append(row.Sequence);
        AppendCells([row.Restarts ? 1 : 0, row.Frozen ? 1 : 0, row.Restored ? 1 : 0]);
        AppendCells(row.Counts);

        // A label that a freeze kept from the model must not teach it in a replay.
        var kind = row.Frozen ? LabelKind.None : row.LabelKind;
        AppendCells(kind == LabelKind.Target ? row.Label : missing);
        AppendCells(!rewarded ? [] : kind == LabelKind.Reward ? row.Label : missing);
        AppendCells(row.Prediction);
        AppendCells(limited ? row.Sent : []);
        text.Write("\n"u8);
    }

    private void AppendCells(ReadOnlySpan<float> values)
    {
        foreach (var value in values)
        {
            text.Write(","u8);
            Append(value);
        }
    }

    private void Append<T>(T value)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(text.GetSpan(32), out var length, default, CultureInfo.InvariantCulture);
        text.Advance(length);
    }
}
