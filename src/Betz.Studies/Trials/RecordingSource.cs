using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Betz.Formats;
using Betz.Formats.Choosing;
using Betz.Recordings;

namespace Betz.Studies.Trials;

/// <summary>A recording that stays in memory only while trials use it, and must be the same each time it is read.</summary>
internal sealed class RecordingSource(string file, DataSelection data, string fingerprint)
{
    private readonly Lock gate = new();
    private readonly WeakReference<Recording?> held = new(null);

    public string File => file;

    public DataSelection Data => data;

    /// <summary>A hash of what training sees, whichever files and options it came from.</summary>
    public string Fingerprint => fingerprint;

    public static RecordingSource Of(string file, DataSelection data, Recording recording)
    {
        var source = new RecordingSource(file, data, Hash(recording));
        source.held.SetTarget(recording);
        return source;
    }

    public Recording Load()
    {
        lock (gate)
        {
            if (!held.TryGetTarget(out var recording))
            {
                recording = RecordingFile.Load(file, data, remembered: null, TargetUse.Required).Recording;
                held.SetTarget(Hash(recording) == fingerprint
                    ? recording
                    : throw new InvalidInputException($"'{file}' changed after the trials began. Run the command again."));
            }

            return recording;
        }
    }

    public static string Hash(Recording recording)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var parts = new[] { recording.Split.Train, recording.Split.Validation, recording.Split.Test };
        hash.AppendData(Encoding.UTF8.GetBytes(
            $"{recording.Channels} {recording.Outputs} {recording.BinSeconds} {string.Join(',', recording.Restarts)} " +
            $"{recording.HasClasses} {string.Join(',', recording.Trials.Select(trial => (trial.Start, trial.End)))} " +
            string.Join(',', parts.Select(part => (part.Start, part.Length)))));
        for (var bin = 0; bin < recording.Bins; bin++)
        {
            hash.AppendData(MemoryMarshal.AsBytes(recording.Input(bin)));
            hash.AppendData(MemoryMarshal.AsBytes(recording.Target(bin)));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
