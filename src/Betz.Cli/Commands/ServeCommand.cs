using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Evaluation;
using Betz.Live.Loop;
using Betz.Live.Redis;
using Betz.Live.Transports;
using Betz.Live.Web;
using Betz.Live.Wire;
using Betz.Models;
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
    private readonly Option<string> checkpoint =
        Text("--checkpoint", "FILE", "Save the model here periodically, on request and at the end");
    private readonly Option<string> every = Text("--checkpoint-every", "60s", "The time between checkpoints [default: 60s]");
    private readonly Option<bool> resume = Flag("--resume", "Start from the --checkpoint file if it exists");
    private readonly Option<string> log =
        Text("--log", "LOG.csv", "Record every bin and prediction, for 'decode' or 'eval' to replay");
    private readonly Option<float?> maxSpeed =
        new("--max-speed") { Description = "Shorten any longer output to this, in the targets' units", HelpName = "V" };
    private readonly Option<string> bin =
        Text("--bin", "50ms", "Bin width: checked against the model's, or the step of a graph with none");

    public ServeCommand()
        : base("serve", "Run a model in real time (research software, not a medical device)",
            "betz serve day1.betz --http 127.0.0.1:8080 --adapt targets --checkpoint live.betz --resume")
    {
        Add(modelFile);
        this.AddOptions([stdio, http, token, adapt, checkpoint, every, resume, log, maxSpeed, bin, .. redis.All]);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        parsed = redis.WithNodeParameters(parsed, modelFile, [http, adapt, checkpoint, every, resume, log, maxSpeed, bin]);
        if (parsed.GetValue(modelFile) is null)
        {
            throw new InvalidInputException("No MODEL was given. Name one, or for a BRAND node set its parameter model_path.");
        }

        if (parsed.GetValue(stdio) && terminal.IsJson)
        {
            throw new InvalidInputException("--json and --stdio both take standard output. Leave one out.");
        }

        var streams = redis.Read(parsed);
        var (web, options) = (ReadWeb(parsed, alone: streams is null && !parsed.GetValue(stdio)), ReadOptions(parsed, terminal));
        var model = Open(parsed, terminal);
        redis.RequireFit(model);
        Rehearsal.Run(model, options);
        using var serving = new Serving();
        var loop = new LiveLoop(model, options);
        using (loop)
        {
            List<ITransport> transports = [];
            if (web is not null)
            {
                transports.Add(new WebServer(loop, web));
            }

            if (streams is not null)
            {
                transports.Add(new RedisTransport(loop, streams));
            }

            if (parsed.GetValue(stdio))
            {
                transports.Add(new StdioTransport(loop, Console.OpenStandardInput(), StdioTransport.OpenStandardOutput()));
            }

            serving.Run(loop, transports, places => terminal.Note(
                $"ready on {string.Join(" and ", places)} ({model.DecoderName}, {model.Channels} channels, bins of " +
                $"{Duration.Format(model.BinSeconds)}, --adapt {ChoiceOption<Adaptation>.Word(options.Adaptation)})"));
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

        return loop.Checkpoints.Failure is { } failure
            ? throw new InvalidInputException($"The last checkpoint was not written. {failure}")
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
        var options = new LiveOptions
        {
            Adaptation = parsed.GetValue(adapt),
            CheckpointPath = parsed.GetValue(checkpoint),
            CheckpointEvery = Duration.Parse(parsed.GetValue(every) ?? "60s", every.Name),
            LogPath = parsed.GetValue(log),
            MaxSpeed = parsed.GetValue(maxSpeed) ?? float.PositiveInfinity,
            Notify = terminal.Note,
        };
        if (options.CheckpointPath is null && (parsed.GetValue(resume) || parsed.GetValue(every) is not null))
        {
            throw new InvalidInputException("--resume and --checkpoint-every need a file. Name it with --checkpoint.");
        }

        if (options.MaxSpeed is not > 0 || options.CheckpointEvery <= TimeSpan.Zero)
        {
            throw new InvalidInputException($"{(options.MaxSpeed > 0 ? every.Name : maxSpeed.Name)} must be above zero.");
        }

        RequireOutput(options.CheckpointPath, options.LogPath is { } path ? [path, SessionLog.ModelBeside(path)] : []);
        RequireOutput(options.LogPath, parsed.GetValue(modelFile)!);
        return options;
    }

    private Model Open(ParseResult parsed, Terminal terminal)
    {
        var seconds = parsed.GetValue(bin) is { } width ? Duration.Parse(width, bin.Name).TotalSeconds : (double?)null;
        var model = ModelOpening.OpenModel(parsed.GetValue(modelFile)!, seconds);
        if (parsed.GetValue(checkpoint) is not { } path || !File.Exists(path))
        {
            return model;
        }

        if (!parsed.GetValue(resume))
        {
            throw new InvalidInputException(
                $"'{path}' exists. Add --resume to go on from it and replace it, or name another file.");
        }

        var saved = Model.Load(path);
        if ((saved.DecoderName, saved.Channels, saved.Outputs) != (model.DecoderName, model.Channels, model.Outputs))
        {
            throw new InvalidInputException($"'{path}' is a checkpoint of another model. Name another file with --checkpoint.");
        }

        terminal.Note($"Resuming from {path}.");
        return saved;
    }
}
