using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>SpikeInterface's .npz of a sorting: sample numbers and units for each segment, which has its own zero.</summary>
internal sealed class SpikeInterfaceLayout : ILayout
{
    private const string Times = "spike_indexes_seg";
    private const string Units = "spike_labels_seg";

    public DataFile? Present(DataFile file)
    {
        if (file.IsTable || file.Find($"{Times}0") is null || file.Find($"{Units}0") is null)
        {
            return null;
        }

        var (rate, listed) = (file.Find("sampling_frequency"), file.Find("unit_ids"));
        return file.Presenting(variable => variable switch
        {
            NumericVariable times when UnitsOf(times) is { } units => times with
            {
                Spikes = new SpikeFacts(units) { Listed = listed, CountsSamples = true, SampleRate = SpikeFacts.RateIn(rate) },
            },
            _ when variable == listed || variable.Name.StartsWith(Units, StringComparison.Ordinal) =>
                variable with { IsDetail = true },
            _ => variable,
        });

        Variable? UnitsOf(Variable times) =>
            times.Name.StartsWith(Times, StringComparison.Ordinal) ? file.Find(Units + times.Name[Times.Length..]) : null;
    }
}
