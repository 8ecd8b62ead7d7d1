using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Betz.Live.Redis;
using Betz.Live.Transports;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Wiring;

/// <summary>The options of <c>serve</c> for Redis: its own, and those with which BRAND starts a node.</summary>
internal sealed class RedisArguments
{
    private const int LongestSocketPath = 100;

    private readonly Option<string> address = Text("--redis", "ADDRESS", "Serve Redis streams, on the Redis at host:port");
    private readonly Option<string> inputStream = Text("--input-stream", "S", "The stream of bins");
    private readonly Option<string> outputStream = Text("--output-stream", "S", "The stream for predictions");
    private readonly Option<string> errorStream =
        Text("--error-stream", "S", "The stream for refusals [default: the output stream; with -n, NICKNAME_errors]");

    private readonly Option<string> labelStream =
        Text("--label-stream", "S", "Another node's stream of labels, matched to bins by their sync");
    private readonly Option<string> syncKey = Text("--sync-key", "NAME", "The field with an entry's clocks [default: sync]");
    private readonly Option<string> timeKey = Text("--time-key", "NAME", "The field for a reply's time [default: ts]");

    private readonly Option<int?> mostEntries =
        Whole("--max-entries", "Trim written streams to about this length [default: they are never trimmed]");

    private readonly FieldOptions input = new("input", "samples", "int8"), output = new("output", "samples", "float32");
    private readonly FieldOptions target = new("target", "target", "float32"), reward = new("reward", "reward", "float32");
    private readonly FieldOptions cursor = new("cursor", "cursor", "float32"), goal = new("goal", "goal", "float32");
    private readonly Option<string> nickname =
        Text("--nickname", "NAME", "Run as this node of a BRAND graph, with its parameters", "-n");
    private readonly Option<string> host = Text("--redis_host", "HOST", "BRAND's name for the host of --redis", "-i");
    private readonly Option<string> port = Text("--redis_port", "PORT", "BRAND's name for the port of --redis", "-p");
    private readonly Option<string> socket = Text("--redis_socket", "PATH", "Reach Redis through this Unix socket instead", "-s");

    /// <summary>The node's parameters in its graph.</summary>
    public Dictionary<string, string> Parameters { get; private set; } = [];

    public IEnumerable<Option> All => [address, .. StreamOptions, nickname, host, port, socket];

    private IEnumerable<Option> StreamOptions =>
    [
        inputStream, outputStream, errorStream, labelStream, syncKey, timeKey, mostEntries,
        .. input.Both, .. output.Both, .. target.Both, .. reward.Both, .. cursor.Both, .. goal.Both,
    ];

    public NodeState? Node(ParseResult parsed) =>
        parsed.GetValue(nickname) is { } name ? new NodeState(Server(parsed) ?? throw NoServer(nickname), name) : null;

    /// <summary>Fills what the command line leaves out from the node's parameters, whose names have _ for -.</summary>
    public ParseResult WithNodeParameters(ParseResult parsed, Argument model, IEnumerable<Option> others)
    {
        if (parsed.GetValue(nickname) is not { } name)
        {
            return parsed;
        }

        Parameters = Supergraph.ParametersOf(name, Server(parsed)!);
        var words = parsed.Tokens.Select(token => token.Value).ToList();
        if (parsed.GetResult(model) is not { Tokens.Count: > 0 } && Parameters.TryGetValue("model_path", out var path))
        {
            words.Insert(1, path);
        }

        foreach (var option in StreamOptions.Concat(others).Where(own => parsed.GetResult(own) is null or { Implicit: true }))
        {
            // In BRAND, 'log' is a node's level of logging.
            var key = option.Name == "--log" ? "log_path" : option.Name[2..].Replace('-', '_');
            words.AddRange(Parameters.TryGetValue(key, out var value) ? [option.Name, value] : []);
        }

        var filled = parsed.RootCommandResult.Command.Parse(words, parsed.Configuration);
        return filled.Errors is [var error, ..]
            ? throw new InvalidInputException($"A parameter of the node '{name}' cannot be used: {error.Message}")
            : filled;
    }

    public RedisOptions? Read(ParseResult parsed)
    {
        if (Server(parsed) is not { } server)
        {
            return StreamOptions.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } stray
                ? throw NoServer(stray) : null;
        }

        var name = parsed.GetValue(nickname);
        var options = new RedisOptions
        {
            Server = server,
            InputStream = Required(inputStream),
            OutputStream = Required(outputStream),

            // The next node of a graph expects samples in every entry.
            ErrorStream = parsed.GetValue(errorStream) ?? (name is null ? Required(outputStream) : $"{name}_errors"),
            Input = input.Read(parsed),
            Output = output.Read(parsed),
            Target = target.Read(parsed),
            Reward = reward.Read(parsed),
            Cursor = cursor.Read(parsed),
            Goal = goal.Read(parsed),
            LabelStream = parsed.GetValue(labelStream),
            SyncField = parsed.GetValue(syncKey) ?? "sync",
            TimeField = parsed.GetValue(timeKey) ?? "ts",
            MostEntries = parsed.GetValue(mostEntries),
        };
        string?[] read = [options.InputStream, options.LabelStream];
        if (options.LabelStream == options.InputStream)
        {
            throw new InvalidInputException("Labels in the input stream are read anyway. Leave out --label-stream.");
        }

        return options.MostEntries < 1 ? throw new InvalidInputException($"{mostEntries.Name} must be above zero.")
            : read.Contains(options.OutputStream) || read.Contains(options.ErrorStream)
                ? throw new InvalidInputException("The server would read its own replies. Give the input a stream of its own.")
                : options;

        string Required(Option<string> option) => parsed.GetValue(option) ?? throw new InvalidInputException(
            $"Redis needs {option.Name}. Give it{(name is null ? "" : ", or set it among the node's parameters")}.");
    }

    private static InvalidInputException NoServer(Option option) =>
        new($"{option.Name} needs a Redis. Name it with --redis host:port, with -i and -p, or with -s.");

    private RedisServer? Server(ParseResult parsed)
    {
        var password = Environment.GetEnvironmentVariable("BETZ_REDIS_PASSWORD");
        if (parsed.GetValue(socket) is { Length: > 0 } path)
        {
            return System.Text.Encoding.UTF8.GetByteCount(path) <= LongestSocketPath
                ? new RedisServer(new UnixDomainSocketEndPoint(path), path, password)
                : throw new InvalidInputException($"The path of a socket takes at most {LongestSocketPath} bytes. Move it.");
        }

        var place = parsed.GetValue(address) is { } text ? Address.Parse(text, address.Name)
            : parsed.GetValue(port) is { } number ? Address.Parse($"{parsed.GetValue(host)}:{number}", "-i with -p")
            : parsed.GetValue(host) is null ? null : throw NoServer(host);
        return place is null ? null : new RedisServer(
            IPAddress.TryParse(place.Host, out var ip) ? new IPEndPoint(ip, place.Port) : new DnsEndPoint(place.Host, place.Port),
            place.ToString(), password);
    }

    private sealed class FieldOptions(string role, string usualName, string usualType)
    {
        private readonly Option<string> name =
            Text($"--{role}-field", "NAME", $"An entry's field for the {role} [default: {usualName}]");
        private readonly Option<string> type = Text($"--{role}-dtype", "DTYPE", $"Its NumPy type [default: {usualType}]");

        public Option[] Both => [name, type];

        public ArrayField Read(ParseResult parsed) =>
            new(parsed.GetValue(name) ?? usualName, Dtype.Parse(parsed.GetValue(type) ?? usualType, type.Name));
    }
}
