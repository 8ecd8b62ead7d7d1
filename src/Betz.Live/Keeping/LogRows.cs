using System.Buffers;
using System.Globalization;
using System.Text;
using Betz.Evaluation;
using Betz.Live.Watching;
using Betz.Teaching;

namespace Betz.Live.Keeping;

/// <summary>The columns of the session's log, which docs/live.md lists.</summary>
internal sealed class LogRows(Board board, ArrayBufferWriter<byte> text)
{
    private readonly LiveShape shape = board.Shape;
    private readonly RunBin bin = new(board.Shape.Picks.Length, board.Shape.Outputs);
    private readonly BinNote note = new(board.Shape.Extras);
    private readonly ArrayBufferWriter<byte> passed = new(), passedWithLabel = new();
    private readonly float[] missing = [.. Enumerable.Repeat(float.NaN, board.Shape.Outputs)];

    private bool IsRewarded => shape.Adaptation == Adaptation.Reward;

    public void AppendHeader()
    {
        string[] header =
        [
            "time", "seq", "bin_restart", "frozen", "restored", .. Numbered("inputs", shape.Picks.Length),
            .. Numbered("targets", shape.Outputs), .. Numbered("reward", IsRewarded ? shape.Outputs : 0),
            .. Numbered("cursor", shape.Dimensions), .. Numbered("goal", shape.Dimensions),
            .. Numbered("predicted", shape.Outputs), .. Numbered("sent", shape.Outputs), "wall_clock", "extra", "label_extra",
            "guard",
        ];
        Encoding.UTF8.GetBytes(string.Join(',', header) + "\n", text);
    }

    /// <summary>False if the ring no longer holds the bin.</summary>
    public bool TryAppend(long index)
    {
        var ring = board.Ring;
        if (!ring.TryCopy(index, bin, note)
            || !ring.Texts.TryCopy(note.Passed, passed) || !ring.Texts.TryCopy(note.PassedWithLabel, passedWithLabel))
        {
            return false;
        }

        Append(Math.Round(index * shape.BinSeconds, 9));
        AppendCell(note.Sequence);
        AppendCells([Flag(BinFacts.Restarts), Flag(BinFacts.Frozen), Flag(BinFacts.Restored)]);
        AppendCells(bin.Input);

        // A label that a freeze kept from the model must not teach it in a replay.
        var kind = bin.Is(BinFacts.Frozen) ? LabelKind.None : bin.LabelKind;
        AppendCells(kind == LabelKind.Target ? bin.Label : missing);
        AppendCells(!IsRewarded ? [] : kind == LabelKind.Reward ? bin.Label : missing);
        AppendCells((bin.Is(BinFacts.Teachable) ? bin.Cursor : missing)[..shape.Dimensions]);
        AppendCells(bin.Goal[..shape.Dimensions]);
        AppendCells(bin.Prediction);
        AppendCells(bin.Output);
        AppendCell(Math.Round((note.Arrived - DateTime.UnixEpoch).TotalSeconds, 6));
        AppendObject(passed.WrittenSpan);
        AppendObject(passedWithLabel.WrittenSpan);
        text.Write(","u8);
        if (bin.Tidings != default)
        {
            AppendTidings(index);
        }

        text.Write("\n"u8);
        return true;
    }

    private static IEnumerable<string> Numbered(string name, int count) => Enumerable.Range(1, count).Select(n => $"{name}_{n}");

    private float Flag(BinFacts fact) => bin.Is(fact) ? 1 : 0;

    /// <summary>A JSON object as a quoted cell. Beginning with a brace, it is never a spreadsheet's formula.</summary>
    private void AppendObject(ReadOnlySpan<byte> members)
    {
        text.Write(members.IsEmpty ? ","u8 : ",\"{"u8);
        foreach (var letter in members)
        {
            text.Write(letter == '"' ? [letter, letter] : [letter]);
        }

        text.Write(members.IsEmpty ? [] : "}\""u8);
    }

    private void AppendTidings(long index)
    {
        var told = bin.Tidings.Events(index).Select(one => $"{one.Name}: {one.Cause} {one.Remedy}".TrimEnd());
        Encoding.UTF8.GetBytes($"\"{string.Join(' ', told)}\"", text);
    }

    private void AppendCells(ReadOnlySpan<float> values)
    {
        foreach (var value in values)
        {
            AppendCell(value);
        }
    }

    private void AppendCell<T>(T value)
        where T : IUtf8SpanFormattable
    {
        text.Write(","u8);
        Append(value);
    }

    private void Append<T>(T value)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(text.GetSpan(32), out var length, default, CultureInfo.InvariantCulture);
        text.Advance(length);
    }
}
