using Betz.Formats.Variables;
using Betz.Recordings;

namespace Betz.Formats.Layouts;

/// <summary>pynapple's .npz of a TsGroup, Tsd or TsdFrame: times <c>t</c> in seconds, within epochs.</summary>
internal sealed class PynappleLayout : ILayout
{
    public DataFile? Present(DataFile file)
    {
        if (file.Format != "NumPy archive" || file.Find("t") is not NumericVariable { Shape: [_] } times
            || file.Find("start") is not NumericVariable { Shape: [_] } starts
            || file.Find("end") is not NumericVariable { Shape: [_] } ends || starts.Count != ends.Count)
        {
            return null;
        }

        var kind = (file.Find("type") as TextVariable)?.Text.Value;
        if (kind is "Tsd" or "TsdFrame" && file.Find("d") is NumericVariable samples)
        {
            var clock = times with { IsInSeconds = true };
            return file.Presenting(one =>
                one == times ? clock : one == samples ? samples with { Clock = clock } : one with { IsDetail = true });
        }

        // Early versions wrote no type.
        var isGroup = kind == "TsGroup" || (kind is null && !file.Variables.Any(one => one.LongAxes.Length > 1));
        if (!isGroup || file.Find("index") is not NumericVariable units || units.Count != times.Count)
        {
            return null;
        }

        var epochs = new Intervals(starts.Values.Value.FirstColumn().Zip(ends.Values.Value.FirstColumn()));
        var facts = new SpikeFacts(units) { Listed = file.Find("keys"), Observed = epochs };
        var spikes = times with { IsInSeconds = true, Spikes = facts };
        return file.Presenting(one => one == times ? spikes : one with { IsDetail = true });
    }
}
