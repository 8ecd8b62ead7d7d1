using Betz.Decoders.Graph;
using Betz.Formats.Containers.Hdf5;
using Betz.Formats.Nir;
using Betz.Formats.Variables;
using Betz.Models;
using Betz.Settings;
using Betz.Storage;

namespace Betz.Formats;

/// <summary>Opens models, from Betz checkpoints and from NIR graphs, and writes them as NIR graphs.</summary>
public static class ModelFile
{
    /// <summary>Opens a model. A NIR graph runs as it is, with no scaling of inputs or outputs, and cannot learn.</summary>
    /// <param name="path">The file; its format is told from its content.</param>
    /// <param name="binSeconds">The bin width for a NIR graph whose metadata has no <c>dt</c>, or that of snnTorch.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, or its graph cannot be run.</exception>
    public static Model Read(string path, double? binSeconds = null) => Load(path, _ => binSeconds);

    /// <summary>Writes a model as a NIR graph that takes its counts and gives its outputs in the targets' units.</summary>
    /// <param name="model">A spiking network that NIR can express.</param>
    /// <param name="path">The file, which is replaced only once the graph is whole.</param>
    /// <returns>The number of nodes in the graph.</returns>
    /// <exception cref="InvalidInputException">NIR cannot express the model.</exception>
    public static int WriteNir(Model model, string path)
    {
        var graph = ExportedGraph.Of(model);
        var bytes = NirWriter.Serialise(graph);
        AtomicFile.Write(path, stream => stream.Write(bytes));
        return graph.Nodes.Count;
    }

    /// <summary>Asks for the bin width, with the graph, only if that does not give one.</summary>
    internal static Model Load(string path, Func<NetworkGraph, double?> binSeconds)
    {
        if (Damage.Explain(path, () => ReadGraph(path)) is not { } graph)
        {
            return Model.Load(path);
        }

        // A fault of the graph comes before any of the recording.
        GraphOrder.Of(graph);
        var isNominal = NirSteps.AreNominal(graph);
        var seconds = (isNominal || graph.StepSeconds is null ? binSeconds(graph) : null) ?? graph.StepSeconds
            ?? throw new InvalidInputException(
                $"'{path}' does not give its time step. Add 'dt', in seconds, to the graph's metadata, or give the bin width.");
        var model = ImportedModel.Of(isNominal ? NirSteps.Stretched(graph, seconds) : graph, seconds);
        model.Selection = new DataSelection { Bin = Duration.FromSeconds(model.BinSeconds) }.ToSettings();
        return model;
    }

    private static NetworkGraph? ReadGraph(string path)
    {
        using var stream = InputFile.Open(path);
        if (!HdfFile.Recognises(stream))
        {
            return null;
        }

        using var file = new HdfFile(path, stream);
        return NirReader.Read(file);
    }
}
