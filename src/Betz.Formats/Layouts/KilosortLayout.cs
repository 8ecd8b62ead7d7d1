using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>The output of Kilosort and phy: sample numbers, and the cluster of each.</summary>
internal sealed class KilosortLayout : ILayout
{
    public const string Format = "Kilosort or phy folder";
    public const string Times = "spike_times";
    public const string Clusters = "spike_clusters";
    public const string Rate = "sample_rate";
    public const string Noise = "noise_clusters";

    public DataFile? Present(DataFile file)
    {
        if (file.Format != Format || file.Find(Times) is not NumericVariable times || file.Find(Clusters) is not { } clusters)
        {
            return null;
        }

        // Pipelines that align several streams write seconds under the same name.
        var countsSamples = !times.Type.StartsWith("float", StringComparison.Ordinal)
            || times.Values.Value.FirstColumn().All(double.IsInteger);
        var facts = new SpikeFacts(clusters)
        {
            CountsSamples = countsSamples,
            SampleRate = countsSamples ? SpikeFacts.RateIn(file.Find(Rate)) : null,
            Noise = file.Find(Noise),
        };
        return file.Presenting(one => one.Name == Times ? times with { Spikes = facts } : one with { IsDetail = true });
    }
}
