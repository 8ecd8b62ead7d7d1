using Betz.Decoders.Graph;

namespace Betz.Formats.Nir;

/// <summary>
/// snnTorch writes its time constants for a step of 0.1 ms, whatever the bins of the data that it was trained on.
/// </summary>
internal static class NirSteps
{
    private const double Nominal = 1e-4;

    /// <summary>Its neurons show it, with r = τ / step.</summary>
    public static bool AreNominal(NetworkGraph graph) => IsNominal(graph.StepSeconds ?? Nominal)
        && graph.Nodes.Where(node => node.HasNeurons).SelectMany(ImpliedSteps).DefaultIfEmpty().All(IsNominal);

    /// <summary>The same network for steps of a bin. Euler's method sees only step / τ.</summary>
    public static NetworkGraph Stretched(NetworkGraph graph, double binSeconds) => graph with
    {
        Nodes = [.. graph.Nodes.Select(node => Stretched(node, binSeconds / Nominal))],
        StepSeconds = binSeconds,
    };

    private static bool IsNominal(double seconds) => Math.Abs((seconds / Nominal) - 1) < 1e-3;

    private static IEnumerable<double> ImpliedSteps(GraphNode node) =>
        node.Parameters[node.HasSynapses ? "tau_mem" : "tau"].Zip(node.Parameters["r"], (tau, r) => (double)tau / r);

    private static GraphNode Stretched(GraphNode node, double factor) => node with
    {
        Parameters = node.Parameters.ToDictionary(pair => pair.Key, pair => pair.Key.StartsWith("tau", StringComparison.Ordinal)
            ? Array.ConvertAll(pair.Value, tau => (float)(tau * factor))
            : pair.Value),
    };
}
