using System.Buffers;
using Betz.Live.Watching;
using Betz.Models;
using Betz.Running;
using Betz.Teaching;
using Betz.Training;

namespace Betz.Live.Loop;

internal enum Request
{
    /// <summary>Counts, and perhaps their label.</summary>
    Bin,

    /// <summary>The label of a bin that was sent before.</summary>
    Label,
    Control,

    /// <summary>Asks a decoder that looks ahead for the predictions that it still owes.</summary>
    Flush,

    /// <summary>The client has no more to send.</summary>
    End,
}

/// <summary>One message and its reply. A client lends it to the loop, gets it back answered, and uses it again.</summary>
internal sealed class Exchange(LiveClient client, LiveShape shape)
{
    public LiveClient Client => client;

    public Request Request { get; set; }

    /// <summary>A bin without one follows the client's last, and a label without one is for that.</summary>
    public long? Sequence { get; set; }

    /// <summary>NaN marks a missing value, here and in the label.</summary>
    public float[] Counts { get; } = new float[shape.Channels];

    public LabelKind LabelKind { get; set; }

    public float[] Label { get; } = new float[shape.Outputs];

    /// <summary>Whether the message gives the cursor, the goal or both. The one that it lacks is NaN.</summary>
    public bool Points { get; set; }

    public float[] Cursor { get; } = [.. Enumerable.Repeat(float.NaN, shape.Dimensions)];

    public float[] Goal { get; } = [.. Enumerable.Repeat(float.NaN, shape.Dimensions)];

    public float[] Extras { get; } = new float[shape.Extras];

    /// <summary>The rig's own keys and values, as the members of a JSON object without its braces.</summary>
    public ArrayBufferWriter<byte> Passed { get; } = new(256);

    /// <summary>Whether the decoder forgets recent inputs before this bin, as at the start of a trial.</summary>
    public bool Restarts { get; set; }

    public Control Control { get; set; }

    /// <summary>The control's arguments by name.</summary>
    public Dictionary<string, string> Arguments { get; } = [];

    /// <summary>Why the message is refused. Set by a transport or by the loop; either way the model is untouched.</summary>
    public string? Error { get; set; }

    /// <summary>The transport's own, for what it needs to write the reply. The loop never touches it.</summary>
    public object? Tag { get; set; }

    /// <summary>If set, takes on the state of the served model once the message has been handled.</summary>
    public Model? ModelCopy { get; set; }

    public float[] Prediction { get; } = new float[shape.Outputs];

    /// <summary>
    /// The message that completed the bin that the prediction is for: an earlier one between whole bins or if the decoder looks
    /// ahead, and null until there is one.
    /// </summary>
    public long? PredictedSequence { get; set; }

    /// <summary>What a decoder that looks ahead still owed, when this message ended a stretch of bins.</summary>
    public OwedPredictions Owed { get; } = new(shape.LatencyBins, shape.Outputs);

    public bool Learned { get; set; }

    /// <summary>Whether the prediction clicks; null if the model has no click.</summary>
    public bool? Clicks => shape.Click is { } click ? Prediction[click] == 1 : null;

    /// <summary>For the control <c>checkpoint</c>: the id of the one that was taken.</summary>
    public long CheckpointId { get; set; }

    /// <summary>The file that it goes to; null if there is none, or if writing to it fails at present.</summary>
    public string? Saved { get; set; }

    internal long PostedAt { get; set; }

    internal DateTime PostedOn { get; set; }

    /// <summary>For a reload: the new model, made ready before the message reached the decoding thread.</summary>
    internal Runner? Successor { get; set; }

    /// <summary>The same for a calibration block.</summary>
    internal Recalibration? Recalibration { get; set; }

    internal void Clear()
    {
        Request = default;
        Sequence = null;
        LabelKind = LabelKind.None;
        Restarts = false;
        Error = null;
        PredictedSequence = null;
        Learned = false;
        Saved = null;
        Successor = null;
        Recalibration = null;
        Points = false;
        Array.Fill(Cursor, float.NaN);
        Array.Fill(Goal, float.NaN);
        Passed.ResetWrittenCount();
        Arguments.Clear();
        Owed.Clear();
    }
}
