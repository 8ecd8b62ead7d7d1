using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Formats.Binning;
using Betz.Models;
using Betz.Simulation.Protocol;
using Betz.Studies;
using Betz.Studies.Batches;
using Betz.Studies.Experiments;
using Betz.Studies.Experiments.Listing;
using Betz.Studies.Pages;
using Betz.Studies.Trials;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class StudyCommand : BetzCommand
{
    private const int FewestReaches = SimulationPlan.FewestReachesToFit, MostReaches = 10_000;

    private readonly Argument<string?> name = OptionalOperand("NAME", "The study; without it, they are listed");
    private readonly Argument<string[]> files =
        new("FILE") { Description = "Recordings, for a study that takes them", Arity = ArgumentArity.ZeroOrMore };
    private readonly ChoiceOption<Running.Guard> guard = GuardOption.Create();
    private readonly Option<bool> longer = Flag("--long", "Run the study's slow parts too");
    private readonly Option<string> report = ReportOption();
    private readonly FiguresOption figures = new();
    private readonly Option<string> model =
        Text("--model", "MODEL", "For 'days' and 'dropping': a saved model, in place of training");
    private readonly Option<int?> trainDays = Whole("--train-days", "For 'days': how many of the first files train [default: 1]");
    private readonly Option<string> decoders = Text("--decoders", "A,B", "Decoders in place of the study's own, as for compare");
    private readonly Option<string[]> set = SettingsByDecoderOption();
    private readonly Option<int?> epochs = Whole("--epochs", "The most passes of each training");
    private readonly Option<string> task = Text("--task", "cursor|ops", "The closed loop's task [default: cursor]");
    private readonly Option<int?> reaches = Whole("--reaches", "Reaches in each stage and probe of the closed loop");
    private readonly Option<string[]> groups = Repeated(
        "--group",
        "NAME[=1-96]",
        "For 'areas': an area that the file names, or a name and its channels; repeat it [default: M1 and S1]");
    private readonly Option<int?> piece = new("--piece") { Hidden = true };
    private readonly SeedsOption seedCount = new();
    private readonly BatchOptions batch = new();
    private readonly DataOptions data = new();

    public StudyCommand()
        : base("study", "Run a named experiment over several seeds", "betz study force --seeds 3 --report force.html")
    {
        Add(name);
        Add(files);
        this.AddOptions(seedCount, decoders, set, epochs, model, trainDays, guard, task, reaches, groups, longer);
        this.AddOptions(report, figures, piece);
        batch.AddTo(this);
        data.AddTo(this);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(name) is not { } chosen)
        {
            return List(terminal);
        }

        var (study, paths, destination) = (StudyCatalogue.Find(chosen), parsed.GetValue(files) ?? [], parsed.GetValue(report));
        RequireSuitable(study, paths, parsed);
        var modelPath = parsed.GetValue(model);
        var seeds = IsDeterministic(study, parsed) ? [parsed.GetValue(Seed)] : seedCount.Read(parsed, parsed.GetValue(Seed));
        var runner = batch.Read(
            parsed, terminal, _ => new([Name, piece.Name], [.. terminal.Arguments.Skip(1)], Environment.CurrentDirectory));
        BatchOptions.MakeRoomFor(destination, runner);
        figures.Prepare(parsed);
        RequireOutput(destination, [modelPath ?? "", .. paths]);
        var contenders = study.Contenders(parsed.GetValue(decoders), DecoderChoice.ParseSettings(parsed.GetValue(set)));
        var saved = modelPath is null ? null : data.OpenModel(parsed, terminal, modelPath, paths[0]);
        var loaded = Load(study, parsed, terminal, paths, saved);
        RequireOutput(destination, loaded.Select(file => file.TargetsPath ?? ""));
        var request = new StudyRequest(NamedRecording.From(paths, loaded), seeds)
        {
            Data = data.Read(parsed),
            Name = study.Name,
            Runner = runner,
            Decoders = contenders,
            Saved = saved,
            TrainDays = parsed.GetValue(trainDays) ?? 1,
            Guard = parsed.GetValue(guard),
            Epochs = parsed.GetValue(epochs),
            Task = parsed.GetValue(task) ?? "cursor",
            Reaches = parsed.GetValue(reaches),
            Groups = parsed.GetValue(groups) ?? [],
            Long = parsed.GetValue(longer),
        };

        if (runner.Store is { } store && parsed.GetValue(piece) is { } number)
        {
            study.RunPiece(request, store, SlurmArray.Ticket(SlurmArray.TicketsIn(store), number));
            return [];
        }

        var findings = terminal.WithProgress(study.Name, runner, () => study.Run(request));
        terminal.NoteReuse(runner);
        FindingsOutput.Print(terminal, findings);
        var subtitle = $"{study.Summary}. {Readable.Count(seeds.Length, "seed")}.";
        var page = new Lazy<Page>(() => findings.ToPage(subtitle, terminal.Arguments));
        if (destination is not null)
        {
            page.Value.Save(destination);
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
            ["reused_trials"] = runner.Reused,
            ["report"] = destination,
            ["figures"] = figures.Save(parsed, terminal, () => page.Value),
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
                ["decoders"] = study.Decoders,
                ["long"] = study.LongPart,
            }),
        };

        static string Use(Study study) => study.Recordings.ToString().ToLowerInvariant();
    }

    /// <summary>A saved model meets the same days alike whatever the seed.</summary>
    private bool IsDeterministic(Study study, ParseResult parsed) =>
        parsed.GetValue(model) is not null && study.Choices.HasFlag(StudyChoices.Days);

    private List<LoadedRecording> Load(Study study, ParseResult parsed, Terminal terminal, string[] paths, Model? saved) =>
        saved is not null || study.Choices.HasFlag(StudyChoices.Days)
            ? data.Read(parsed).LoadDays(terminal, paths, saved)
            : data.LoadEach(parsed, terminal, paths);

    private IEnumerable<Option> UnusedBy(Study study)
    {
        (Option Option, StudyChoices Choice)[] choices =
        [
            (decoders, StudyChoices.Decoders), (epochs, StudyChoices.Epochs), (task, StudyChoices.Task),
            (reaches, StudyChoices.Reaches), (groups, StudyChoices.Groups), (model, StudyChoices.Model),
            (trainDays, StudyChoices.Days), (guard, StudyChoices.Days),
        ];
        var unused = choices.Where(pair => !study.Choices.HasFlag(pair.Choice)).Select(pair => pair.Option);
        return study.Decoders is null ? unused.Append(set) : unused;
    }

    private void RequireSuitable(Study study, string[] paths, ParseResult parsed)
    {
        Option[] ofTraining = [decoders, set, epochs, trainDays];
        var problem = (study.Recordings, paths.Length) switch
        {
            (RecordingUse.Required, 0) => $"needs a recording: betz study {study.Name} FILE",
            (RecordingUse.None, > 0) => "makes its own data. Leave the files out",
            (_, 0) when data.Words(data.Read(parsed)).FirstOrDefault() is { } option =>
                $"was given no recording for {option} to apply to. Leave the option out",
            _ when parsed.GetValue(longer) && study.LongPart is null => "has no slow part. Leave --long out",
            _ when UnusedBy(study).FirstOrDefault(IsGiven) is { } unused =>
                $"has no use for {unused.Name}. Leave it out",
            _ when parsed.GetValue(model) is not null && Array.Find(ofTraining, IsGiven) is { } idle =>
                $"trains nothing when it has --model. Leave {idle.Name} out",
            _ when paths is [var first, ..] && Path.GetExtension(first) == ".betz" && study.Choices.HasFlag(StudyChoices.Model) =>
                $"takes a saved model as --model {first}",
            _ when parsed.GetValue(trainDays) < 1 => "needs --train-days of 1 or more",
            _ when parsed.GetValue(epochs) < 1 => "needs --epochs of 1 or more",
            _ when parsed.GetValue(reaches) is < FewestReaches or > MostReaches =>
                $"needs --reaches from {FewestReaches} to {MostReaches}",
            _ when paths.DistinctBy(path => path.Length > 0 ? Path.GetFullPath(path) : path).Count() < paths.Length =>
                "would count a file double. Give each once",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InvalidInputException($"The study '{study.Name}' {problem}.");
        }

        bool IsGiven(Option option) => parsed.GetResult(option) is not null;
    }
}
