using System.Text.Json.Nodes;
using Betz.Evaluation;
using Betz.Live.Demo;
using Betz.Live.Loop;
using Betz.Live.Transports;
using Betz.Live.Web;
using Betz.Models;
using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;

namespace Betz.Cli.Tests.Page;

/// <summary>The demo's rig and the real loop, as fast as they go.</summary>
public sealed class DemoTeacherTests
{
    private static readonly (DemoTeacher[] Teachers, Population Neurons) Calibrated =
        DemoTeacher.Calibrate(SimulationPlan.For(DemoTask.Task, Catalogue.Find("cascade")), seed: 0);

    [Theory]
    [InlineData("intent", "remap", Adaptation.Targets)]
    [InlineData("goals", "remap", Adaptation.Cursor)]
    [InlineData("goals", "dropout", Adaptation.Cursor)]
    [InlineData("cursor", "remap remap", Adaptation.Cursor)]
    public async Task ATeacherRecoversWithLearningOffAndARollbackReturnsToItsStart(
        string name, string disruptions, Adaptation adaptation)
    {
        var (teachers, neurons) = Calibrated;
        using var loop = new LiveLoop(teachers[0].Calibrated.Clone(), DemoRig.OptionsFor(teachers[0]));
        await using var rig = new DemoRig(loop, teachers, neurons, seed: 0);
        var web = rig.Extend(new WebOptions(Address.Parse("127.0.0.1:0", "--http")));
        web.Actions[$"teach-{name}"]();
        await PassAsync(rig, seconds: 3);
        Assert.Equal(adaptation, loop.Shape.Adaptation);

        foreach (var disruption in disruptions.Split(' '))
        {
            web.Actions[disruption]();
            await PassAsync(rig, seconds: 90);
        }

        var (served, frozen) = await NextProbeAsync(rig, web);
        Assert.InRange(served, 0.7, 1.1);
        Assert.InRange(frozen, 1.15 * served, 3);

        Assert.Null((await loop.ControlAsync(message => message.Control = Control.Freeze)).Error);
        Assert.Null((await loop.ControlAsync(message => message.Control = Control.Rollback)).Error);
        Assert.InRange((await NextProbeAsync(rig, web)).Served, 1.15 * served, 3);
    }

    private static async Task PassAsync(DemoRig rig, double seconds)
    {
        for (var bin = 0; bin < seconds / ReachTask.StepSeconds; bin++)
        {
            await rig.AdvanceAsync();
        }
    }

    private static async Task<(double Served, double Frozen)> NextProbeAsync(DemoRig rig, WebOptions web)
    {
        var now = (double)Status(web)["seconds"]!;
        while (true)
        {
            await rig.AdvanceAsync();
            if (Status(web)["probes"]!.AsArray().LastOrDefault() is { } probe && (double)probe["seconds"]! > now)
            {
                return ((double)probe["served"]!, (double)probe["frozen"]!);
            }
        }
    }

    private static JsonNode Status(WebOptions web)
    {
        var status = new JsonObject { ["type"] = "status" };
        web.Annotate!(status);
        return status["demo"]!;
    }
}
