using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Evaluation;
using Betz.Formats;
using Betz.Live.Keeping;
using Betz.Live.Loop;
using Betz.Live.Redis;
using Betz.Live.Transports;
using Betz.Live.Watching;
using Betz.Live.Web;
using Betz.Live.Wire;
using Betz.Models;
using Betz.Running;
using Betz.Settings;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class ServeCommand : BetzCommand
{
    private readonly Argument<string?> modelFile = OptionalOperand("MODEL", ModelOpening.Description);
    private readonly RedisArguments redis = new();
    private readonly Option<bool> stdio = Flag("--stdio", "Read a bin a line, and print a prediction a line");
    private readonly Option<string> http = Text(
        "--http", "ADDRESS", $"Serve the WebSocket, the page and the controls [with no other transport: {Serving.UsualAddress}]");
    private readonly Option<string> token =
        Text("--token", "SECRET", "What HTTP clients must give; needed beyond loopback [or BETZ_TOKEN]");
    private readonly ChoiceOption<Adaptation> adapt = new("--adapt", "What the model learns from as it runs");
    private readonly ChoiceOption<Guard> guard = GuardOption.Create();
    private readonly Option<string> checkpoint =
        Text("--checkpoint", "FILE", "Save the model here periodically, on request and at the end");
    private readonly Option<string> every = Text("--checkpoint-every", "60s", "The time between checkpoints [default: 60s]");
    private readonly Option<bool> resume = Flag("--resume", "Start from the --checkpoint file if it exists");
    private readonly Option<string> log =
        Text("--log", "LOG.csv", "Record every bin and prediction, for 'decode' or 'eval' to replay");
    private readonly Option<bool> raw =
        Flag("--raw", "Bins have all the rig's channels: take those, and sum the window, that the model was trained with");
    private readonly Option<string> bin =
        Text("--bin", "16ms", "Width of the bins that are sent, if finer than the model's; or the step of a graph with none");
    private readonly Option<string> labelDelay =
        Text("--label-delay", "2s", "How long after its bin a label may come [default: until the next bin]");
    private readonly CursorOptions cursor = new();
    private readonly StageOptions stage = new();

    public ServeCommand()
        : base("serve", "Run a model in real time (research software, not a medical device)",
            "betz serve day1.betz --http 127.0.0.1:8080 --adapt targets --checkpoint live.betz --resume")
    {
        Add(modelFile);
        this.AddOptions([stdio, token, .. NodeOptions, .. redis.All]);
    }

    /// <summary>The options that a BRAND graph may set too.</summary>
    private Option[] NodeOptions =>
        [http, adapt, guard, cursor.Workspace, raw, bin, labelDelay, .. stage.All, checkpoint, every, resume, log];

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var node = redis.Node(parsed);
        try
        {
            var summary = Serve(redis.WithNodeParameters(parsed, modelFile, NodeOptions), terminal, node);
            node?.ShutDown();
            return summary;
        }
        catch (Exception error) when (node is not null)
        {
            node.Failed(Terminal.Printable(error.GetBaseException().Message));
            throw;
        }
    }

    private JsonObject Serve(ParseResult parsed, Terminal terminal, NodeState? node)
    {
        if (parsed.GetValue(modelFile) is null)
        {
            throw new InvalidInputException("No MODEL was given. Name one, or for a BRAND node set its parameter model_path.");
        }

        if (parsed.GetValue(stdio) && terminal.IsJson)
        {
            throw new InvalidInputException("--json and --stdio both take standard output. Leave one out.");
        }

        var streams = redis.Read(parsed);
        var web = ReadWeb(parsed, alone: streams is null && !parsed.GetValue(stdio));
        var options = ReadOptions(parsed, terminal);
        using var claim = options.CheckpointPath is null ? null : CheckpointLock.Take(options.CheckpointPath);
        options = options with { Resumes = File.Exists(options.CheckpointPath) };

        // A node that has said that it is there loses no bin while it loads its model.
        var inputs = node is null ? null : new StreamInputs(streams!);
        node?.Started();
        var model = Open(parsed, options, terminal);
        options = NodeParameters.Apply(redis.Parameters, options, model);
        Rehearsal.Run(model, options);
        using var serving = new Serving();
        var loop = new LiveLoop(model, options);
        using (loop)
        {
            ITransport?[] transports =
            [
                web is null ? null : new WebServer(loop, web),
                streams is null ? null : new RedisTransport(loop, streams, inputs ?? new StreamInputs(streams)),
                parsed.GetValue(stdio) ? StdioTransport.OnConsole(loop) : null,
            ];
            serving.Run(loop, [.. transports.OfType<ITransport>()], places =>
            {
                node?.Ready();
                terminal.Note(
                    $"ready on {string.Join(" and ", places)} ({model.DecoderName}, {loop.Shape.Channels} channels, bins of " +
                    $"{Duration.Format(loop.Shape.SampleSeconds)}, --adapt {Names<Adaptation>.Of(loop.Shape.Adaptation)})");
            });
        }

        return Summarise(loop, terminal);
    }

    private static JsonObject Summarise(LiveLoop loop, Terminal terminal)
    {
        var counts = loop.Counts();
        var seen =
            counts.Where(count => count.Key == "bins" || (long)count.Value! != 0).Select(count => $"{count.Key} {count.Value}");
        terminal.Note($"Stopped: {string.Join(", ", seen)}.");
        var path = loop.Counters[Counter.Bins] > 0 ? loop.Log?.Path : null;
        if (path is not null)
        {
            terminal.Note($"The log is {path}, and the model that it starts from {SessionLog.ModelBeside(path)}.");
        }

        var ofCheckpoint = loop.Checkpoints.Failure is { } failure ? $"The last checkpoint was not written. {failure}" : null;
        return (ofCheckpoint ?? loop.Log?.Loss) is not null
            ? throw new InvalidInputException($"{ofCheckpoint} {loop.Log?.Loss}".Trim())
            : new JsonObject { ["counters"] = counts, ["checkpoint"] = loop.Options.CheckpointPath, ["log"] = path };
    }

    private WebOptions? ReadWeb(ParseResult parsed, bool alone)
    {
        if ((parsed.GetValue(http) ?? (alone ? Serving.UsualAddress : null)) is not { } address)
        {
            return null;
        }

        var web = new WebOptions(Address.Parse(address, http.Name))
        {
            Token = parsed.GetValue(token) ?? Serving.Token,
        };

        // Refuses an open address before any file is written.
        _ = new Gate(web);
        return web;
    }

    private LiveOptions ReadOptions(ParseResult parsed, Terminal terminal)
    {
        var policy = new RunPolicy
        {
            Adaptation = parsed.GetValue(adapt),
            Workspace = cursor.ReadWorkspace(parsed, parsed.GetValue(adapt)),
            Guard = parsed.GetValue(guard),
            Raw = parsed.GetValue(raw),
            Bin = parsed.ReadDuration(bin),
            LabelDelay = parsed.ReadDuration(labelDelay) ?? TimeSpan.Zero,
        };
        var options = new LiveOptions
        {
            Policy = policy,
            Reopen = () => ModelFile.Read(parsed.GetValue(modelFile)!, policy.Bin?.TotalSeconds),
            CheckpointPath = parsed.GetValue(checkpoint),
            CheckpointEvery = parsed.ReadDuration(every) ?? TimeSpan.FromMinutes(1),
            LogPath = parsed.GetValue(log),
            Notify = terminal.Note,
        };
        if (options.CheckpointPath is null && (parsed.GetValue(resume) || parsed.GetValue(every) is not null))
        {
            throw new InvalidInputException("--resume and --checkpoint-every need a file. Name it with --checkpoint.");
        }

        if (options.CheckpointEvery <= TimeSpan.Zero)
        {
            throw new InvalidInputException($"{every.Name} must be above zero.");
        }

        RequireOutput(options.CheckpointPath, options.LogPath is { } path ? [path, SessionLog.ModelBeside(path)] : []);
        RequireOutput(options.LogPath, parsed.GetValue(modelFile)!);
        return options;
    }

    private Model Open(ParseResult parsed, LiveOptions options, Terminal terminal)
    {
        var model = options.Reopen!();
        if (options is { Resumes: true, CheckpointPath: { } path })
        {
            model = parsed.GetValue(resume) ? Resumption.Open(path, model) : throw new InvalidInputException(
                $"'{path}' exists. Add --resume to go on from it and replace it, or name another file.");
            terminal.Note($"Resuming from {path}.");
        }

        model.Output = stage.Read(parsed, model.Output);
        return model;
    }
}
