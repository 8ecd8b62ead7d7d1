using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Formats;
using Betz.Studies;
using Betz.Studies.Experiments;
using Betz.Studies.Trials;

namespace Betz.Cli.Commands;

internal sealed class StudyCommand : BetzCommand
{
    private readonly Argument<string?> name =
        new("NAME") { Description = "The study; without it, they are listed", Arity = ArgumentArity.ZeroOrOne };
    private readonly Argument<string[]> files =
        new("FILE") { Description = "Recordings, for a study that takes them", Arity = ArgumentArity.ZeroOrMore };
    private readonly Option<bool> longer = new("--long") { Description = "Run the study's slow parts too" };
    private readonly Option<string> report =
        new("--report") { Description = "Where to write a report with figures", HelpName = "HTML" };
    private readonly RepeatOptions repeats = new();
    private readonly DataOptions data = new();

    public StudyCommand()
        : base("study", "Run a named experiment over several seeds", "betz study force --seeds 3 --report force.html")
    {
        Add(name);
        Add(files);
        repeats.AddTo(this);
        Add(longer);
        Add(report);
        data.AddTo(this);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(name) is not { } chosen)
        {
            return List(terminal);
        }

        var (study, paths, destination) = (StudyCatalogue.Find(chosen), parsed.GetValue(files) ?? [], parsed.GetValue(report));
        RequireOutput(destination, paths);
        RequireSuitable(study, paths, parsed);
        var (seeds, jobs) = repeats.Read(parsed, parsed.GetValue(Seed));
        var loaded = paths.Select(path => data.Load(parsed, terminal, path, model: null, TargetUse.Required)).ToList();
        RequireOutput(destination, loaded.Select(file => file.TargetsPath ?? ""));
        var request = new StudyRequest(NamedRecording.From(paths, loaded), seeds)
        {
            Data = data.Read(parsed),
            Jobs = jobs,
            Long = parsed.GetValue(longer),
        };

        var findings = terminal.WithProgress(study.Name, progress => study.Run(request with { Progress = progress.Invoke }));
        FindingsOutput.Print(terminal, findings);
        if (destination is not null)
        {
            findings.ToPage($"{study.Summary}. {Readable.Count(seeds.Length, "seed")}.", terminal.Arguments).Save(destination);
            terminal.Line($"Wrote {destination}");
        }

        var remarks = findings.Items.OfType<Remark>().ToLookup(remark => remark.IsWarning, remark => remark.Text);
        return new JsonObject
        {
            ["study"] = study.Name,
            ["seeds"] = Json.List(seeds, seed => seed),
            ["tables"] = FindingsOutput.Tables(findings),
            ["notes"] = Json.List(remarks[false], text => text),
            ["warnings"] = Json.List(remarks[true], text => text),
            ["report"] = destination,
        };
    }

    private static JsonObject List(Terminal terminal)
    {
        terminal.Table(
            ["Study", "Recordings", "What it measures"],
            StudyCatalogue.All.Select(study => new[] { study.Name, Use(study), study.Summary }));
        return new JsonObject
        {
            ["studies"] = Json.List(StudyCatalogue.All, study => new JsonObject
            {
                ["name"] = study.Name,
                ["recordings"] = Use(study),
                ["summary"] = study.Summary,
                ["long"] = study.LongPart,
            }),
        };

        static string Use(Study study) => study.Recordings.ToString().ToLowerInvariant();
    }

    private void RequireSuitable(Study study, string[] paths, ParseResult parsed)
    {
        var problem = (study.Recordings, paths.Length) switch
        {
            (RecordingUse.Required, 0) => $"needs a recording: betz study {study.Name} FILE",
            (RecordingUse.None, > 0) => "makes its own data. Leave the files out",
            (_, 0) when data.Words(data.Read(parsed)).FirstOrDefault() is { } option =>
                $"was given no recording for {option} to apply to. Leave the option out",
            _ when parsed.GetValue(longer) && study.LongPart is null => "has no slow part. Leave --long out",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InvalidInputException($"The study '{study.Name}' {problem}.");
        }
    }
}
