using System.CommandLine;
using Betz;
using Betz.Live.Benchmark;
using Betz.Live.Web;
using Betz.Models;
using Betz.Settings;
using Betz.Simulation;
using Betz.Training;

SocketThreads.ConfigureProcess();
using RedisRoute redis = new(overTcp: true), local = new(overTcp: false);
IRoute[] routes = [new WebSocketRoute(), redis, local];
if (args is ["echo", var echoed, .. var echoArguments])
{
    await routes.Single(route => route.Name == echoed).EchoAsync(echoArguments);
    return 0;
}

var duration =
    new Option<string>("--duration") { Description = "How long the server is timed", DefaultValueFactory = _ => "10s" };
var echoDuration = new Option<string>("--echo-duration") { Description = "The same for the echo [default: --duration]" };
var decoder =
    new Option<string>("--decoder") { Description = "One that learns from targets", DefaultValueFactory = _ => "cascade" };
var transport = new Option<string>("--transport") { Description = "Only this one" };
transport.AcceptOnlyFromAmong([.. routes.Select(route => route.Name)]);
var watched = new Option<bool>("--viewer") { Description = "Also read the page's feed from the server" };
var command = new RootCommand("Times round trips to 'betz serve' beside a bare echo.")
{
    duration, echoDuration, decoder, transport, watched,
};
command.SetAction(parsed =>
{
    var folder = Directory.CreateTempSubdirectory("betz-live-");
    try
    {
        return Compare(parsed, folder.FullName) ? 0 : 1;
    }
    catch (InvalidInputException error)
    {
        Console.Error.WriteLine(error.Message);
        return 2;
    }
    finally
    {
        folder.Delete(recursive: true);
    }
});
return command.Parse(args).Invoke();

bool Compare(ParseResult parsed, string folder)
{
    var serverTime = Duration.Parse(parsed.GetRequiredValue(duration), duration.Name);
    var echoTime = parsed.GetValue(echoDuration) is { } text ? Duration.Parse(text, echoDuration.Name) : serverTime;
    var population = new SimulatedPopulation(Load.Channels, 1.0 / Load.Hertz, seed: 1);
    var model = Model.Create(parsed.GetRequiredValue(decoder), Load.Channels, Load.Outputs, 1.0 / Load.Hertz);
    Trainer.Train(model, [population.Record(20 * Load.Hertz)], new TrainingOptions { Epochs = 1 });
    var (data, path) = (population.Record(60 * Load.Hertz), Path.Combine(folder, "model.betz"));
    model.Save(path);
    Console.WriteLine($"{model.DecoderName}, {Load.Channels} simulated channels at {Load.Hertz} Hz, learning and checkpoints on");
    Console.WriteLine($"{"",-16}{"bins",8}{"Hz",6}{"lost",6}" +
        $"{"p50 us",9}{"p99 us",9}{"p99.9 us",9}{"max us",9}  resident MB at each tenth");
    var lost = 0;
    foreach (var route in routes.Where(route => (parsed.GetValue(transport) ?? route.Name) == route.Name))
    {
        var (echo, _) = Time(route, "echo", "Betz.Live.Benchmark", ["echo", route.Name, .. route.EchoArguments()], echoTime);
        string[] serve = ["serve", path, "--adapt", "targets", "--checkpoint", Path.Combine(folder, $"{route.Name}.betz")];
        serve = [.. serve, .. route.ServeArguments()];
        serve = parsed.GetValue(watched) && !serve.Contains("--http") ? [.. serve, "--http", "127.0.0.1:0"] : serve;
        var (betz, said) = Time(route, "betz", "Betz.Cli", serve, serverTime);
        Console.WriteLine($"p99 is {betz.Quantile(0.99) / echo.Quantile(0.99):F2} times the echo's. The server said: {said}");
        lost += betz.Lost;
    }

    return lost == 0;

    (Measurement, string) Time(IRoute route, string label, string assembly, string[] arguments, TimeSpan time)
    {
        using var server = new ServerProcess(assembly, arguments);
        using var link = route.Connect(server.ReadyLine);
        using var viewer = label == "betz" && parsed.GetValue(watched) ? WebSocketRoute.Watch(server.ReadyLine) : null;
        var run = Load.Run(link, server, data, time);
        Console.WriteLine($"{$"{route.Name} {label}",-16}{run.Sent,8}{run.Hertz,6:F0}{run.Lost,6}" +
            $" {run.Quantile(0.5),8:F0} {run.Quantile(0.99),8:F0} {run.Quantile(0.999),8:F0} {run.Quantile(1),8:F0}" +
            $"  {string.Join(' ', run.Megabytes.Select(size => $"{size:F1}"))}");
        return (run, server.Stop());
    }
}
