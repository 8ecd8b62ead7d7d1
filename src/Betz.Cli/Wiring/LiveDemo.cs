using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Live.Demo;
using Betz.Live.Loop;
using Betz.Live.Transports;
using Betz.Live.Web;
using Betz.Live.Wire;
using Betz.Models;
using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;

namespace Betz.Cli.Wiring;

/// <summary><c>betz demo --live</c>: calibrates a decoder in the simulator, then serves it until a signal comes.</summary>
internal static class LiveDemo
{
    public static JsonObject Run(DecoderKind kind, Address address, long seed, Terminal terminal)
    {
        var web = new WebOptions(address) { Token = Serving.Token };
        var plan = SimulationPlan.For(DemoTask.Task, kind);
        var untrained = new Session(plan, seed, tuned: true).Model;

        // Both refusals come before the wait for calibration.
        _ = new Gate(web);
        if (!Teacher.CanTeach(untrained))
        {
            untrained.RequireLearner();
        }

        terminal.Note(
            $"All data here is simulated. Calibrating '{kind.Name}' on {DemoTask.Task.Neurons} neurons that steer a cursor.");
        var (teachers, neurons) = DemoTeacher.Calibrate(plan, seed);
        var first = teachers[0];
        using var serving = new Serving();
        using var loop = new LiveLoop(first.Calibrated.Clone(), DemoRig.OptionsFor(first) with { Notify = terminal.Note });
        var rig = new DemoRig(loop, teachers, neurons, seed);
        serving.Run(loop, [new WebServer(loop, rig.Extend(web)), rig], places => terminal.Note(
            $"ready: open {places[0]}{(string.IsNullOrEmpty(web.Token) ? "" : "/?token=TOKEN")} in a browser. Ctrl-C stops it."));
        return new JsonObject { ["simulated"] = true, ["decoder"] = kind.Name, ["counters"] = loop.Counts() };
    }
}
