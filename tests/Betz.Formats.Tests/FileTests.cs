using System.Text;
using Betz.Formats.Binning;
using Betz.Formats.Choosing;
using Betz.Recordings;

namespace Betz.Formats.Tests;

/// <summary>The frame of a test that writes its own files. They have no extension: the content must tell the format.</summary>
public abstract class FileTests : IDisposable
{
    private int saved;

    protected static DataSelection Binned { get; } = new() { Bin = Ms(50) };

    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static TimeSpan Ms(int milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    protected static float[] InputsOf(Recording recording) =>
        [.. Enumerable.Range(0, recording.Bins).SelectMany(bin => recording.Input(bin).ToArray())];

    protected static float[] TargetsOf(Recording recording) =>
        [.. Enumerable.Range(0, recording.Bins).SelectMany(bin => recording.Target(bin).ToArray())];

    protected static string Refusal(Func<object> read) => Assert.Throws<InvalidInputException>(read).Message;

    private protected static LoadedRecording Train(string path, DataSelection? given = null) =>
        RecordingFile.Load(path, given ?? new DataSelection(), null, TargetUse.Required);

    /// <summary>Loads as a saved model would, with its selection stored and restored.</summary>
    private protected static LoadedRecording Reuse(
        LoadedRecording model, string path, TargetUse use, DataSelection? given = null) =>
        RecordingFile.Load(path, given ?? new DataSelection(), DataSelection.FromSettings(model.Resolved.ToSettings()), use);

    protected string Save(string text) => Save(Encoding.UTF8.GetBytes(text));

    protected string Save(byte[] bytes)
    {
        var path = Folder[$"file{++saved}"];
        File.WriteAllBytes(path, bytes);
        return path;
    }
}
