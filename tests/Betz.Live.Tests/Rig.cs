using System.Text.Json;
using Betz.Cli;
using Betz.Cli.Output;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Live.Tests;

/// <summary>A trained model in a scratch folder, bins that it has not seen, and what <c>betz decode</c> makes of them.</summary>
internal sealed class Rig : IDisposable
{
    public Rig(string decoder = "cascade", int bins = 300)
    {
        Model = Simulated.Model(decoder);
        Trainer.Train(Model, [Simulated.Recording(600)], new TrainingOptions { Epochs = 1 });
        Model.Save(ModelPath);

        // Targets that text keeps exactly, so that their means are the same in a file and in messages.
        Data = Simulated.Recording(bins, seed: 2).Changed(target: (_, _, goal) => MathF.Round(64 * goal) / 64);
    }

    public ScratchFolder Folder { get; } = new();

    public Model Model { get; }

    public string ModelPath => Folder["model.betz"];

    public Recording Data { get; }

    public IEnumerable<int> Bins => Enumerable.Range(0, Data.Bins);

    public static Outcome Betz(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        return new Outcome(Tool.Run(arguments, new Streams(output, error)), output.ToString(), error.ToString());
    }

    /// <summary>The rows of predictions, without header or time.</summary>
    public static string[] Decode(string model, string file, string adapt, params string[] options)
    {
        var outcome = Betz(["decode", model, file, "--adapt", adapt, .. options]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return [.. Lines(outcome.Output).Skip(1).Select(line => line.Split(',', 2)[1])];
    }

    public static string[] Lines(string text) =>
        text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    public static string Row(ReadOnlySpan<float> values) => string.Join(',', values.ToArray());

    public string[] Decoded(string adapt, params string[] options) =>
        Decode(ModelPath, Data.WriteCsv(Folder["data.csv"]), adapt, options);

    public string Plain(int bin, bool labelled = false) => Row(Data.Input(bin)) + (labelled ? $",{Row(Data.Target(bin))}" : "");

    public string Json(int bin, bool labelled = true) => JsonSerializer.Serialize(
        new { seq = bin, counts = Data.Input(bin).ToArray(), target = labelled ? Data.Target(bin).ToArray() : null });

    public string Label(int bin) => JsonSerializer.Serialize(new { seq = bin, target = Data.Target(bin).ToArray() });

    public void Dispose() => Folder.Dispose();
}
