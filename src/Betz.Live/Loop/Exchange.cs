using Betz.Models;

namespace Betz.Live.Loop;

internal enum Request
{
    /// <summary>Counts, and perhaps their label.</summary>
    Bin,

    /// <summary>The label of a bin that was sent before.</summary>
    Label,
    Control,

    /// <summary>Asks a decoder that looks ahead for the next prediction that it still owes.</summary>
    Flush,

    /// <summary>The client has no more to send.</summary>
    End,
}

internal enum LabelKind
{
    None,
    Target,
    Reward,
}

internal enum Control
{
    Freeze,
    Resume,
    Checkpoint,
    Rollback,
    Reset,
}

/// <summary>One message and its reply. A client lends it to the loop, gets it back answered, and uses it again.</summary>
internal sealed class Exchange(LiveClient client, int channels, int outputs, int extras)
{
    public LiveClient Client => client;

    public Request Request { get; set; }

    /// <summary>A bin without one follows the client's last, and a label without one is for that.</summary>
    public long? Sequence { get; set; }

    public float[] Counts { get; } = new float[channels];

    public LabelKind LabelKind { get; set; }

    /// <summary>NaN marks a missing value.</summary>
    public float[] Label { get; } = new float[outputs];

    /// <summary>A label that is missing throughout is none, and leaves room for one that follows.</summary>
    public LabelKind KnownLabel => Array.TrueForAll(Label, float.IsNaN) ? LabelKind.None : LabelKind;

    public float[] Extras { get; } = new float[extras];

    /// <summary>Whether the decoder forgets recent inputs before this bin, as at the start of a trial.</summary>
    public bool Restarts { get; set; }

    public Control Control { get; set; }

    /// <summary>Why the message is refused. Set by a transport or by the loop; either way the model is untouched.</summary>
    public string? Error { get; set; }

    /// <summary>The transport's own, for what it needs to write the reply. The loop never touches it.</summary>
    public object? Tag { get; set; }

    /// <summary>If set, takes on the state of the served model once the message has been handled.</summary>
    public Model? ModelCopy { get; set; }

    public float[] Prediction { get; } = new float[outputs];

    /// <summary>
    /// The bin that the prediction is for: an earlier one if the decoder looks ahead, and null until there is one.
    /// </summary>
    public long? PredictedSequence { get; set; }

    public bool Learned { get; set; }

    internal long PostedAt { get; set; }

    internal void Clear() =>
        (Request, Sequence, LabelKind, Restarts, Error, PredictedSequence, Learned) =
            (default, null, default, false, null, null, false);
}
