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
        var session = new Session(plan, seed, tuned: true);

        // Both refusals come before the wait for calibration.
        _ = new Gate(web);
        if (!Teacher.CanTeach(session.Model))
        {
            session.Model.RequireLearner();
        }

        terminal.Note(
            $"All data here is simulated. Calibrating '{kind.Name}' on {DemoTask.Task.Neurons} neurons that steer a cursor.");
        session.Calibrate();
        var model = session.Model;
        model.OutputNames = ["x", "y"];
        var frozen = model.Clone();
        using var serving = new Serving();
        using var loop = new LiveLoop(model, DemoRig.OptionsFor(model) with { Notify = terminal.Note });
        var rig = new DemoRig(loop, frozen, session.Population, seed);
        serving.Run(loop, [new WebServer(loop, rig.Extend(web)), rig], places => terminal.Note(
            $"ready: open {places[0]}{(string.IsNullOrEmpty(web.Token) ? "" : "/?token=TOKEN")} in a browser. Ctrl-C stops it."));
        return new JsonObject { ["simulated"] = true, ["decoder"] = kind.Name, ["counters"] = loop.Counts() };
    }
}
