using Betz.Formats.Choosing;
using Betz.Studies.Comparisons;
using Betz.Studies.Pages;
using static Betz.Studies.Readable;

namespace Betz.Studies.Reports;

/// <summary>A comparison in NeuroBench's terms, the same for the terminal and the report.</summary>
internal static class NeuroBenchTables
{
    public const string MetricsNote =
        "NeuroBench's metrics, as means over the test parts. Sparsity is the share of zeros. Operations are per bin: all of " +
        "them (dense), and the multiply-accumulates (MACs) and accumulates (ACs) in which no operand is zero. " +
        "Footprints count half-precision and fixed-point values as packed, though Betz stores them in 32 bits.";

    public const string PublishedNote =
        "The published figures are means over NeuroBench's six sessions ('betz fetch neurobench'), and were not measured here. " +
        "They compare only with a run on exactly those files.";

    private static readonly (string Model, double R2)[] PublishedScores =
        [("BMnet", 0.717), ("bigRSNN", 0.698), ("tinyRSNN", 0.660), ("SNN2", 0.581)];

    public static Table Metrics(this Comparison comparison) => new(
        ["Decoder", "Test R²", "Footprint", "Connection sparsity", "Activation sparsity", "Dense", "MACs", "ACs"],
        comparison.Ranked.Select(string[] (standing) => standing.Metrics is { } cost
            ?
            [
                standing.Name, Fraction(standing.R2.Mean), Bytes(cost.FootprintBytes), Fraction(cost.ConnectionSparsity),
                Fraction(cost.ActivationSparsity), $"{cost.DenseOps:F0}", $"{cost.Macs:F0}", $"{cost.Acs:F0}",
            ]
            : [standing.Name, .. Enumerable.Repeat("-", 7)]));

    /// <summary>Null unless the comparison followed NeuroBench's protocol.</summary>
    public static Table? Published(this Comparison comparison) =>
        Protocols.NeuroBench.Equals(comparison.Plan.Data.Protocol, StringComparison.OrdinalIgnoreCase)
            ? new(["Published", "Test R²"], PublishedScores.Select(string[] (entry) => [entry.Model, Fraction(entry.R2)]))
            : null;
}
