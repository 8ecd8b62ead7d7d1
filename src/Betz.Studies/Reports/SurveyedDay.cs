using Betz.Evaluation;
using Betz.Settings;
using Betz.Studies.Pages;

namespace Betz.Studies.Reports;

/// <summary>The channel reports of one recording, in the words that the terminal and the page share.</summary>
internal sealed record SurveyedDay(string File, IReadOnlyList<string> ChannelNames, IReadOnlyList<ChannelReport> Channels)
{
    public bool JudgesTuning => Channels.Any(channel => !double.IsNaN(channel.TuningChange));

    public string Summary
    {
        get
        {
            var changed = Channels.Where(channel => channel.State != ChannelStatus.Ok).ToList();
            var kinds = changed.CountBy(channel => channel.State).OrderBy(kind => kind.Key)
                .Select(kind => $"{kind.Value} {Words(kind.Key)}");
            return changed.Count == 0
                ? $"None of the {Channels.Count} channels has changed."
                : $"{changed.Count} of {Channels.Count} channels changed: {string.Join(", ", kinds)}. " +
                    $"They carry {100 * changed.Sum(channel => channel.Reliance):F0} % of the model's reliance.";
        }
    }

    public static string Words(ChannelStatus state) => Names<ChannelStatus>.Of(state).Replace('_', ' ');

    /// <summary>The changed channels, and on request the others after them. Those that the model leans on come first.</summary>
    public Table Table(bool all) => new(
        ["Channel", "Name", "State", "Rate ratio", "Tuning change", "Reliance %"],
        from own in Channels.Index()
        let report = own.Item
        where all || report.State != ChannelStatus.Ok
        orderby report.State == ChannelStatus.Ok, report.Reliance descending
        select new[]
        {
            $"{own.Index + 1}", ChannelNames[own.Index], Words(report.State), Amount(report.RateRatio),
            Amount(report.TuningChange), Amount(100 * report.Reliance),
        });

    private static string Amount(double value) => Readable.Amount(double.IsFinite(value) ? value : null);
}
