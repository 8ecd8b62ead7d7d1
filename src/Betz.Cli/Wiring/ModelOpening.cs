using System.CommandLine;
using Betz.Cli.Output;
using Betz.Formats;
using Betz.Formats.Choosing;
using Betz.Formats.Nir;
using Betz.Models;
using Betz.Settings;

namespace Betz.Cli.Wiring;

/// <summary>How every command opens its MODEL.</summary>
internal static class ModelOpening
{
    public const string Description = "A model that 'betz train' saved, or a NIR graph";

    /// <summary>Opens a model for a recording, whose bin width is the time step of a graph that gives none.</summary>
    public static Model OpenModel(this DataOptions data, ParseResult parsed, Terminal terminal, string path, string recording) =>
        ModelFile.Load(path, graph =>
        {
            var selection = data.Read(parsed);
            if ((selection.Bin?.TotalSeconds ?? OwnBinSeconds(recording, selection)) is not { } seconds)
            {
                return graph.StepSeconds ?? throw new InvalidInputException(
                    $"Neither the graph nor '{recording}' gives a time step. Give --bin, such as --bin 50ms.");
            }

            terminal.Note(NirSteps.AreNominal(graph)
                ? $"The graph takes one of snnTorch's steps of 0.1ms for each bin of {Duration.Format(seconds)}."
                : $"The graph gives no 'dt', so it steps by the recording's bins of {Duration.Format(seconds)}.");
            return seconds;
        });

    private static double? OwnBinSeconds(string recording, DataSelection selection) =>
        RecordingFile.Load(recording, selection, remembered: null, TargetUse.Ignored) is { Resolved.IsBinAssumed: false } loaded
            ? loaded.Recording.BinSeconds
            : null;
}
