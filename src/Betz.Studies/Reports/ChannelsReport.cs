using Betz.Evaluation;
using Betz.Studies.Charts;
using Betz.Studies.Pages;

namespace Betz.Studies.Reports;

/// <summary>The page of <c>betz channels</c>: for each day, a bar for each channel in the colour of its state.</summary>
internal static class ChannelsReport
{
    private const int WidestRatio = 16, PanelHeight = 170;

    public static Page Of(string modelFile, IReadOnlyList<SurveyedDay> days, IEnumerable<string> arguments)
    {
        var page = new Page("Channels", $"What has changed since {modelFile} was trained.");
        foreach (var day in days)
        {
            page.Section(day.File);
            page.Note(day.Summary);
            Chart[] tuning = day.JudgesTuning ? [Bars(day, "Tuning change", channel => channel.TuningChange)] : [];
            page.Figure(
                $"Channels of {Path.GetFileName(day.File)}",
                $"The rate ratio is now over training, drawn up to {WidestRatio} times either way. A tuning change of 2 is a " +
                "reversal; a weakly tuned channel shows large ones by chance. Reliance is a channel's share of how far the " +
                "output moves when each in turn rises by its spread.",
                [
                    Bars(day, "Rate ratio", channel => channel.RateRatio) with { WidestRatio = WidestRatio },
                    .. tuning,
                    Bars(day, "Reliance %", channel => 100 * channel.Reliance),
                ]);
            page.Table(day.Table(all: true));
        }

        page.Command(arguments);
        return page;
    }

    private static BarChart Bars(SurveyedDay day, string title, Func<ChannelReport, double> measure)
    {
        var groups = day.Channels.Index().GroupBy(own => own.Item.State).OrderBy(same => same.Key).Select(same => new Cloud(
            SurveyedDay.Words(same.Key), PenOf(same.Key), [.. same.Select(own => (own.Index + 1.0, measure(own.Item)))]));
        return new BarChart("Channel", title, [.. groups]) { Height = PanelHeight, XRange = (0.5, day.Channels.Count + 0.5) };
    }

    private static Pen PenOf(ChannelStatus state) => state switch
    {
        ChannelStatus.Silent => Pen.Truth,
        ChannelStatus.RateDown => Pen.At(0),
        ChannelStatus.RateUp => Pen.At(1),
        ChannelStatus.TuningChanged => Pen.At(2),
        _ => new Pen("#b8bfc9"),
    };
}
