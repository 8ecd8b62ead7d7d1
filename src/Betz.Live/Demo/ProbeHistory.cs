using System.Text.Json.Nodes;
using Betz.Live.Wire;
using Betz.Models;
using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;

namespace Betz.Live.Demo;

/// <summary>
/// The proof of recovery. With learning on, a decoder can steer by echoing its teacher; these reaches are made with learning off,
/// off screen, toward targets that lie between the taught ones. Any thread may read the results.
/// </summary>
internal sealed class ProbeHistory(Model frozen, long seed)
{
    public const double SpanSeconds = 30;

    private const int Reaches = 8;

    private volatile Probe[] probes = [];
    private (Population? Neurons, double Seconds) frozenResult;

    /// <summary>Scores a copy of the served model. The frozen one is scored again only on other neurons.</summary>
    public void Add(double seconds, Model served, Population neurons)
    {
        if (frozenResult.Neurons != neurons)
        {
            frozenResult = (neurons, MeanSeconds(frozen, neurons));
        }

        var probe = new Probe(seconds, MeanSeconds(served, neurons), frozenResult.Seconds);
        probes = [.. probes.Where(earlier => earlier.Seconds >= seconds - SpanSeconds), probe];
    }

    public JsonArray Describe() => LiveStatus.List(probes, probe => new JsonObject
    {
        ["seconds"] = Math.Round(probe.Seconds, 2),
        ["served"] = Math.Round(probe.Served, 3),
        ["frozen"] = Math.Round(probe.Frozen, 3),
    });

    private double MeanSeconds(Model model, Population neurons)
    {
        var loop = new ClosedLoop(neurons.Snapshot(), model, seed);
        return Enumerable.Range(0, Reaches).Average(n => Reach.Make(loop, Math.Tau * (n + 0.5) / Reaches).Seconds);
    }

    private sealed record Probe(double Seconds, double Served, double Frozen);
}
