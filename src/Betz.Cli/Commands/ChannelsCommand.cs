using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Evaluation;
using Betz.Formats.Choosing;
using Betz.Models;
using Betz.Settings;
using Betz.Studies.Pages;
using Betz.Studies.Reports;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class ChannelsCommand : BetzCommand
{
    private readonly Argument<string> modelFile = Operand("MODEL", "A model that 'betz train' saved");
    private readonly Argument<string[]> files = Operands("FILE", "Recordings; only tuning needs their targets");
    private readonly ChoiceOption<Part> part = PartOption.Create();
    private readonly Option<bool> all = Flag("--all", "List the unchanged channels too");
    private readonly Option<string> report = ReportOption();
    private readonly FiguresOption figures = new();
    private readonly DataOptions data = new();

    public ChannelsCommand()
        : base(
            "channels",
            "Show which channels have changed since training, and how much the model leans on each",
            "betz channels day1.betz day2.mat --report channels.html")
    {
        Add(modelFile);
        Add(files);
        this.AddOptions(part, all, report, figures);
        data.AddTo(this);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var (modelPath, paths) = (parsed.GetRequiredValue(modelFile), parsed.GetRequiredValue(files));
        var destination = parsed.GetValue(report);
        figures.Prepare(parsed);
        RequireOutput(destination, [modelPath, .. paths]);
        var model = data.OpenModel(parsed, terminal, modelPath, paths[0]);
        var days = EachFile.Run(terminal, paths, (path, own) => Survey(parsed, own, model, path));
        foreach (var day in days)
        {
            terminal.Line($"{day.File}: {day.Summary}");
            if (day.Table(parsed.GetValue(all)) is var table && table.Rows.Any())
            {
                terminal.Table(table);
            }
        }

        var page = new Lazy<Page>(() => ChannelsReport.Of(modelPath, days, terminal.Arguments));
        if (destination is not null)
        {
            page.Value.Save(destination);
            terminal.Line($"Wrote {destination}");
        }

        var json = days is [var only] ? Describe(only) : new JsonObject { ["files"] = Json.List(days, Describe) };
        json["report"] = destination;
        json["figures"] = figures.Save(parsed, terminal, () => page.Value);
        return json;
    }

    private static JsonObject Describe(SurveyedDay day) => new()
    {
        ["file"] = day.File,
        ["channels"] = Json.List(day.Channels.Index(), own => new JsonObject
        {
            ["channel"] = own.Index + 1,
            ["name"] = day.ChannelNames[own.Index],
            ["state"] = Names<ChannelStatus>.Of(own.Item.State),
            ["rate_ratio"] = Json.Number(own.Item.RateRatio),
            ["tuning_change"] = Json.Number(own.Item.TuningChange),
            ["reliance"] = Json.Number(own.Item.Reliance),
        }),
    };

    private SurveyedDay Survey(ParseResult parsed, Terminal terminal, Model model, string path)
    {
        var loaded = data.Load(parsed, terminal, path, model, TargetUse.Optional);
        RequireOutput(parsed.GetValue(report), loaded.TargetsPath ?? "");
        var recording = loaded.Recording;
        var channels = ChannelSurvey.Of(model, recording, parsed.GetValue(part).Of(recording));
        var day = new SurveyedDay(path, recording.ChannelNames, channels);
        if (!day.JudgesTuning)
        {
            terminal.Note(model.InputScaler.Aligner is null
                ? "Tuning is not judged: only float models of one to three movement outputs hold it."
                : "Tuning is not judged: that needs targets that move, and channels that fire.");
        }

        return day;
    }
}
