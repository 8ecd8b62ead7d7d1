using Betz.Models;
using Betz.Settings;
using Betz.Studies.Charts;
using Betz.Studies.Pages;
using Betz.Studies.Trials;

namespace Betz.Studies.Reports;

/// <summary>The parts of a report that show recordings, and what models make of them.</summary>
internal static class RecordingSections
{
    private const int MostOutputs = 4;
    private const int MostLayers = 4;
    private const int MostTraces = 2;
    private const string TimeTitle = "Time (s)";

    /// <summary>
    /// True against decoded traces for the first models, then the spikes in the first that has any, on one time axis.
    /// </summary>
    public static void Decoding(this Page page, NamedRecording named, IReadOnlyList<(string Name, Pen Pen, Model Model)> models)
    {
        var shown = models.Select(entry => (entry.Name, entry.Pen, Excerpt: new Excerpt(entry.Model, named.Recording))).ToList();
        var (first, outputs) = (shown[0].Excerpt, Math.Min(named.Recording.Outputs, MostOutputs));
        page.Section($"Decoding {named.Name}");
        page.Figure(
            "True and decoded",
            $"{first.Description}, with learning off. Values are in the file's units; a break is missing data or a new trial." +
            (first.Stride > 1 ? $" One bin in {first.Stride} is drawn." : "") +
            (shown.Count > MostTraces ? $" The best {MostTraces} decoders are drawn." : "") +
            (outputs < named.Recording.Outputs ? $" These are the first {outputs} of {named.Recording.Outputs} outputs." : ""),
            Stack(first, Enumerable.Range(0, outputs).Select(output => new LineChart("", named.Recording.TargetNames[output],
            [
                new Line("true", Pen.Truth, first.Truth(output)),
                .. shown.Take(MostTraces).Select(entry => new Line(entry.Name, entry.Pen, entry.Excerpt.Decoded(output))),
            ]))));

        var (name, _, spiking) = shown.FirstOrDefault(entry => entry.Excerpt.Layers.Count > 1, shown[0]);
        var layers = spiking.Layers.Take(MostLayers).ToList();
        page.Figure(
            layers.Count > 1 ? $"Inputs, and hidden spikes of {name}" : "Inputs",
            "The same stretch, a row for each channel or neuron. Darker is more in " +
            $"{Duration.Format(first.Stride * named.Recording.BinSeconds)}, on each panel's own scale." +
            (layers.Any(layer => layer.Neurons > Excerpt.MostNeurons)
                ? $" Larger layers show their first {Excerpt.MostNeurons}."
                : ""),
            Stack(first, layers.Select((layer, index) =>
                new RasterChart("", $"{(index == 0 ? "Channel" : $"Layer {index}")} (of {layer.Neurons})", layer.Columns))));
    }

    public static void Data(this Page page, IReadOnlyList<NamedRecording> recordings)
    {
        page.Section("Data and settings");
        page.Table(new Table(
            ["Recording", "Channels", "Outputs", "Bin", "Length (s)", "Training bins", "Validation", "Test", "Missing"],
            from named in recordings
            let data = named.Recording
            select new[]
            {
                named.Name, $"{data.Channels}", $"{data.Outputs}", Duration.Format(data.BinSeconds),
                $"{data.Bins * data.BinSeconds:F0}",
                $"{data.Split.Train.Length}", $"{data.Split.Validation.Length}", $"{data.Split.Test.Length}",
                $"{data.Bins - data.ValidBins(new(0, data.Bins))}",
            }));
    }

    // Panels above one another share the time axis, which only the lowest names.
    private static List<Chart> Stack(Excerpt excerpt, IEnumerable<Chart> charts)
    {
        var panels = charts.Select(chart => chart with { Height = 180, XRange = (0, excerpt.Seconds) }).ToList();
        panels[^1] = panels[^1] with { Height = 200, XTitle = TimeTitle };
        return panels;
    }
}
