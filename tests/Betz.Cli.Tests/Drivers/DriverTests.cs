using System.Diagnostics;
using System.Globalization;
using System.Text;
using Betz.Evaluation;
using Betz.Models;
using Betz.Streaming;
using static Betz.Cli.Tests.Drivers.RecordedOutput;

namespace Betz.Cli.Tests.Drivers;

/// <summary>
/// Everything that drives a model through bins still gives what it gave when released. session.csv has 240 bins of
/// six simulated channels, with two restarts and two runs of bins without a target.
/// </summary>
public class DriverTests
{
    private const int Channels = 6;

    private const string ShortLoop = "--runs 1 --offline-reaches 10 --reaches-before 3 --reaches-after 3 --probes 3";

    private static readonly string Session = PathOf("session.csv");

    [Theory]
    [InlineData("wiener", "")]
    [InlineData("kalman", "")]
    [InlineData("cascade", "--epochs 2 --set preset=feedforward --set hidden=12,8 --set latents=3")]
    [InlineData("banditron", "--epochs 2")]
    [InlineData("rtnet", "--epochs 2 --set kernel=2 --set blocks=1 --set filters=4 --set hidden=8 --set sequence=1s")]
    public void Train(string decoder, string options) =>
        AssertJson($"train-{decoder}", Cli.Json(["train", Session, "--decoder", decoder, .. Words(options)]), exact: false);

    [Theory]
    [InlineData("cascade-int", "none", "--part test")]
    [InlineData("cascade-int", "inputs", "")]
    [InlineData("cascade-int", "targets", "--skip 2s")]
    [InlineData("hebbian-int", "targets", "")]
    [InlineData("rsnn-int", "targets", "--part train")]
    [InlineData("banditron", "reward", "--skip 2s")]
    [InlineData("rtnet", "none", "")]
    public void Eval(string model, string adapt, string options) => AssertJson(
        $"eval-{model}-{adapt}", Cli.Json(["eval", Stored(model), Session, "--adapt", adapt, .. Words(options)]), exact: false);

    [Theory]
    [InlineData("cascade-int", "none")]
    [InlineData("cascade-int", "inputs")]
    [InlineData("cascade-int", "targets")]
    [InlineData("rsnn-int", "targets")]
    [InlineData("wiener", "inputs")]
    [InlineData("banditron", "reward")]
    [InlineData("rtnet", "none")]
    public void Decode(string model, string adapt) =>
        AssertText($"decode-{model}-{adapt}", Cli.Text("decode", Stored(model), Session, "--adapt", adapt), IsInteger(model));

    /// <summary>The release trained these with <c>--channels 5-6,1-3 --bin 100ms --window 300ms --lag 100ms</c>.</summary>
    [Theory]
    [InlineData("selection-wiener", "none")]
    [InlineData("selection-cascade-int", "none")]
    [InlineData("selection-cascade-int", "targets")]
    public void A_stored_selection_is_applied_to_a_file(string model, string adapt)
    {
        var decoded = Cli.Text("decode", PathOf($"{model}.betz"), Session, "--adapt", adapt);

        // The release left the lag out of the time column, so only the predictions are held to it.
        var predictions = Lines(decoded).Select(row => row.Split(',', 2)[1]);
        AssertText($"{model}-{adapt}", string.Join('\n', predictions), IsInteger(model));
    }

    [Theory]
    [InlineData("cascade-int", Adaptation.Targets)]
    [InlineData("cascade-int", Adaptation.Inputs)]
    [InlineData("banditron", Adaptation.Reward)]
    [InlineData("rtnet", Adaptation.None)]
    public void A_stream_into_a_trained_model(string model, Adaptation adaptation) => AssertText(
        $"stream-{model}-{adaptation}".ToLowerInvariant(), Stream(Model.Load(Stored(model)), adaptation), exact: false);

    [Theory]
    [InlineData("cascade preset=feedforward hidden=12,8 latents=3", Adaptation.Targets)]
    [InlineData("banditron", Adaptation.Reward)]
    public void A_stream_into_an_untrained_model(string recipe, Adaptation adaptation) => AssertText(
        $"stream-untrained-{Words(recipe)[0]}", Stream(Simulated.Model(recipe, channels: Channels), adaptation), exact: false);

    [Theory]
    [InlineData("cascade-int", "targets")]
    [InlineData("cascade-int", "inputs")]
    [InlineData("banditron", "reward")]
    public void Serve_with_labels_and_controls(string model, string adapt)
    {
        // The reply to a checkpoint has gained keys since these were recorded.
        var replies = Serve(model, adapt, Messages(adapt)).Replace(",\"checkpoint\":2,\"saved\":null", "");
        AssertText($"serve-{model}-{adapt}", replies, IsInteger(model));
    }

    [Fact]
    public void Serve_plain_lines_to_a_decoder_that_looks_ahead()
    {
        var lines = Rows().Take(60).Select(row => string.Join(',', row.Counts));
        AssertText("serve-rtnet", Serve("rtnet", "none", lines), exact: false);
    }

    [Theory]
    [InlineData("kalman", "")]
    [InlineData("refit-kalman", "--loop-reaches 10")]
    [InlineData("cascade", "--calibration two-stage --loop-reaches 5 --epochs 1 --set hidden=12,8 --set latents=3")]
    [InlineData("banditron", "--calibration offline --epochs 1 --missing-rewards 0.2 --wrong-rewards 0.1")]
    public void The_closed_loop(string decoder, string options) => AssertJson(
        $"simulate-{decoder}", Cli.Json(["simulate", "--decoder", decoder, .. Words($"{ShortLoop} {options}")]), exact: false);

    [Fact]
    public void The_cost_of_learning()
    {
        var options = Words(
            "--seeds 1 --decoders banditron,cascade --set cascade.recurrent=0 --set cascade.new_day=0s " +
            "--set cascade.hidden=12,8 --set cascade.latents=3");
        AssertJson("learning-cost", Cli.Json(["study", "learning-cost", Session, .. options])["tables"]!, exact: false);
    }

    [Theory]
    [InlineData("cascade-int")]
    [InlineData("hebbian-int")]
    [InlineData("rsnn-int")]
    public void The_cost_on_a_device(string model)
    {
        using var folder = new ScratchFolder();
        var report = Cli.Json("export", Stored(model), "-o", folder.Root);

        // The record is of the model without its guard, and of a cascade.c in one piece.
        report["files"]!.AsArray().RemoveAll(
            name => (string?)name is "betz_guard.h" or "betz_channel_life.h" or "cascade_parts.h" or "cascade_recurrent.h");
        foreach (var build in new[] { report, report["frozen"]!, report["learning"]! })
        {
            build["ram_bytes"] = (long)build["ram_bytes"]! - (long)build["guard_ram_bytes"]!;
            build["flash_bytes"] = (long)build["flash_bytes"]! - (long)build["guard_flash_bytes"]!;
        }

        AssertJson($"device-{model}", report, exact: true);
    }

    private static string Stored(string model) =>
        Path.Combine(Paths.Repository, "tests", "Betz.Tests", "Models", "Stored", $"{model}.betz");

    private static bool IsInteger(string model) => model.EndsWith("-int", StringComparison.Ordinal);

    private static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static IEnumerable<(float[] Counts, float[] Target)> Rows() =>
        from line in File.ReadLines(Session).Skip(1)
        let cells = Array.ConvertAll(line.Split(','), cell => float.Parse(cell, CultureInfo.InvariantCulture))
        select (cells[1..(1 + Channels)], cells[(1 + Channels)..(3 + Channels)]);

    private static string Stream(Model model, Adaptation adaptation)
    {
        var learner = new StreamLearner(model, adaptation);
        var samples = Rows().Select((row, bin) => new StreamSample(row.Counts, bin % 7 == 3 ? default : row.Target));
        var text = new StringBuilder();
        foreach (var (_, prediction) in learner.Run(samples))
        {
            text.AppendJoin(',', prediction).Append('\n');
        }

        return $"{text}r2 {learner.Score.R2} over {learner.Score.Bins} bins";
    }

    // A label comes with its bin, after it, or never.
    private static IEnumerable<string> Messages(string adapt)
    {
        var controls = new Dictionary<int, string>
        {
            [20] = "checkpoint",
            [30] = "freeze",
            [40] = "resume",
            [60] = "reset",
            [80] = "rollback",
        };
        foreach (var (seq, (counts, target)) in Rows().Take(100).Index())
        {
            if (controls.TryGetValue(seq, out var control))
            {
                yield return $$"""{"control":"{{control}}"}""";
            }

            var bin = $"\"seq\":{seq},\"counts\":[{string.Join(',', counts)}]{(seq == 50 ? ",\"reset\":true" : "")}";
            var label = $"\"target\":[{string.Join(',', target)}]";
            var isTaught = adapt != "inputs";
            yield return isTaught && seq % 3 == 0 ? $"{{{bin},{label}}}" : $"{{{bin}}}";
            if (isTaught && seq % 3 == 1)
            {
                yield return $"{{\"seq\":{seq},{(adapt == "reward" && seq % 2 == 0 ? "\"reward\":[1,0]" : label)}}}";
            }
        }
    }

    private static string Serve(string model, string adapt, IEnumerable<string> messages)
    {
        string[] arguments = [typeof(Tool).Assembly.Location, "serve", Stored(model), "--stdio", "--adapt", adapt];
        using var server = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var replies = server.StandardOutput.ReadToEndAsync();
        server.StandardInput.Write(string.Concat(messages.Select(message => $"{message}\n")));
        server.StandardInput.Close();
        var notices = server.StandardError.ReadToEnd();
        server.WaitForExit();
        Assert.True(server.ExitCode == 0, notices);
        return replies.GetAwaiter().GetResult();
    }
}
