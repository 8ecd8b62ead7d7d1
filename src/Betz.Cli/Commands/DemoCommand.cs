using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Live.Transports;
using Betz.Models;
using Betz.Simulation;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class DemoCommand : BetzCommand
{
    private const int BarWidth = 16;

    private readonly Option<string> decoder =
        Text("--decoder", "NAME", $"A decoder that learns online [default: {Catalogue.DefaultName}]");
    private readonly Option<bool> live =
        Flag("--live", "Serve a page on which the decoder steers a cursor in real time, and you disrupt its neurons");
    private readonly Option<string> http =
        Text("--http", "ADDRESS", $"Where --live listens; beyond loopback it needs BETZ_TOKEN [default: {Serving.UsualAddress}]");

    public DemoCommand()
        : base("demo", "Watch a decoder recover from a disruption, on simulated neurons", "betz demo --live")
    {
        Add(decoder);
        Add(live);
        Add(http);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        var kind = Catalogue.Find(parsed.GetValue(decoder) ?? Catalogue.DefaultName);
        if (parsed.GetValue(live))
        {
            var address = Address.Parse(parsed.GetValue(http) ?? Serving.UsualAddress, http.Name);
            return LiveDemo.Run(kind, address, parsed.GetValue(Seed), terminal);
        }

        return parsed.GetValue(http) is null
            ? Print(kind.Name, parsed.GetValue(Seed), terminal)
            : throw new InvalidInputException("--http is the address of the live demo. Add --live, or leave it out.");
    }

    private static JsonObject Print(string name, long seed, Terminal terminal)
    {
        terminal.Line($"All data here is simulated: {RecoveryDemo.Neurons} cosine-tuned neurons follow a wandering hand.");
        terminal.Line($"'{name}' calibrates on {RecoveryDemo.CalibrationSeconds} s of it. " +
            $"Then {RecoveryDemo.RemappedShare * 100} % of the neurons change their");
        terminal.Line("preferred direction. One copy goes on learning at every bin, one is frozen.");
        terminal.Line();
        terminal.Line("R² on held-out bins, with learning off:");
        terminal.Line($"{"",-15}{"adapting",-24}{"frozen",-24}control");
        var probes = new List<RecoveryProbe>();
        foreach (var probe in RecoveryDemo.Run(name, seed))
        {
            probes.Add(probe);
            var moment = !probe.Disrupted ? "before" : probe.Seconds == 0 ? "disrupted" : $"{probe.Seconds} s later";
            terminal.Line($"{moment,12}  {Bar(probe.Adapting)} {Bar(probe.Frozen)} {probe.Control,6:F2}");
        }

        terminal.Line();
        terminal.Line($"From {probes[0].Adapting:F2} before, the adapting copy ends at {probes[^1].Adapting:F2} " +
            $"and the frozen one at {probes[^1].Frozen:F2}.");
        terminal.Line("The control learns from the same labels with the spikes shifted in time: it shows");
        terminal.Line("what labels alone are worth. Next, on your own data: betz inspect FILE");
        return new JsonObject
        {
            ["simulated"] = true,
            ["decoder"] = name,
            ["probes"] = Json.List(probes, probe => new JsonObject
            {
                ["disrupted"] = probe.Disrupted,
                ["seconds"] = probe.Seconds,
                ["adapting_r2"] = Json.Number(probe.Adapting),
                ["frozen_r2"] = Json.Number(probe.Frozen),
                ["control_r2"] = Json.Number(probe.Control),
            }),
        };
    }

    private static string Bar(double r2) =>
        $"{r2,6:F2} {new string('█', (int)Math.Round(Math.Clamp(r2, 0, 1) * BarWidth)).PadRight(BarWidth, '·')}";
}
