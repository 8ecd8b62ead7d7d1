using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using Betz.Live.Loop;
using Betz.Settings;

namespace Betz.Live.Wire;

/// <summary>Turns answered exchanges into bytes, in one buffer that each reply uses again.</summary>
internal sealed class ReplyWriter : IDisposable
{
    private readonly ArrayBufferWriter<byte> bytes = new();
    private readonly Utf8JsonWriter json;

    // Replies are never part of a page, and people read their errors.
    public ReplyWriter() => json = new(bytes, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

    public static bool IsBinary(Exchange reply) => reply.Tag == Forms.Binary && reply.Error is null;

    public ReadOnlyMemory<byte> Write(Exchange reply)
    {
        bytes.ResetWrittenCount();
        if (IsBinary(reply))
        {
            BinaryPrimitives.WriteInt64LittleEndian(bytes.GetSpan(sizeof(long)), reply.PredictedSequence ?? -1);
            bytes.Advance(sizeof(long));
            bytes.Write(MemoryMarshal.AsBytes(reply.Prediction.AsSpan()));
        }
        else if (reply.Tag == Forms.Plain && reply.Error is null)
        {
            WritePlain(reply.Prediction);
        }
        else
        {
            WriteJson(reply);
        }

        return bytes.WrittenMemory;
    }

    /// <summary>One owed prediction as a reply of its own.</summary>
    public ReadOnlyMemory<byte> Write(OwedPredictions owed, int index, bool plain)
    {
        bytes.ResetWrittenCount();
        if (plain)
        {
            WritePlain(owed.PredictionOf(index));
        }
        else
        {
            json.Reset();
            WriteOwed(owed, index);
            json.Flush();
        }

        return bytes.WrittenMemory;
    }

    public void Dispose() => json.Dispose();

    private void WritePlain(ReadOnlySpan<float> values)
    {
        foreach (var value in values)
        {
            bytes.Write(bytes.WrittenCount > 0 ? ","u8 : []);
            value.TryFormat(bytes.GetSpan(32), out var length, default, CultureInfo.InvariantCulture);
            bytes.Advance(length);
        }
    }

    private void WriteJson(Exchange reply)
    {
        json.Reset();
        json.WriteStartObject();
        if (reply.Sequence is { } sequence)
        {
            json.WriteNumber("seq", sequence);
        }

        if (reply.Error is not null)
        {
            json.WriteString("error", reply.Error);
        }
        else if (reply.Request == Request.Control)
        {
            json.WriteString("ok", Names<Control>.Of(reply.Control));
            if (reply.Control == Control.Checkpoint)
            {
                WriteCheckpoint(reply);
            }
        }
        else
        {
            if (reply.Request == Request.Bin)
            {
                if (reply.PredictedSequence != reply.Sequence)
                {
                    json.WriteNumber("for", reply.PredictedSequence ?? -1);
                }

                json.WriteNumbers("prediction", reply.Prediction);
                if (reply.Clicks is { } clicks)
                {
                    json.WriteBoolean("clicked", clicks);
                }
            }

            json.WriteBoolean("learned", reply.Learned);
        }

        if (reply.Owed.Count > 0)
        {
            json.WriteStartArray("owed");
            for (var index = 0; index < reply.Owed.Count; index++)
            {
                WriteOwed(reply.Owed, index);
            }

            json.WriteEndArray();
        }

        json.Flush();
        bytes.Write(reply.Passed.WrittenCount > 0 ? ","u8 : []);
        bytes.Write(reply.Passed.WrittenSpan);
        bytes.Write("}"u8);
    }

    // Waiting for the disk would hold up the predictions behind this reply, so it says that the write is still under way.
    private void WriteCheckpoint(Exchange reply)
    {
        json.WriteNumber("checkpoint", reply.CheckpointId);
        json.WriteString("saved", reply.Saved);
        if (reply.Saved is not null)
        {
            json.WriteBoolean("pending", true);
        }
    }

    private void WriteOwed(OwedPredictions owed, int index)
    {
        json.WriteStartObject();
        json.WriteNumber("for", owed.SequenceOf(index));
        json.WriteNumbers("prediction", owed.PredictionOf(index));
        if (json.CurrentDepth == 1)
        {
            json.WriteBoolean("learned", false);
        }

        json.WriteEndObject();
    }
}
