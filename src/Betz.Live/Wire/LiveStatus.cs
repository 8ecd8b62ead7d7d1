using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Betz.Evaluation;
using Betz.Health;
using Betz.Live.Loop;
using Betz.Live.Watching;
using Betz.Running;
using Betz.Settings;
using Betz.Signals;

namespace Betz.Live.Wire;

/// <summary>The state of a running loop, for people and for monitoring. Nothing here disturbs the decoding thread.</summary>
internal static class LiveStatus
{
    private const int LatencyBins = 1000;

    // A gauge that exists only while it is raised cannot be told from one that was not scraped.
    private static readonly string[] Faults =
    [
        .. Enum.GetValues<GuardNews>().Select(news => new GuardEvent(news, 0))
            .Where(news => news is { IsAlarm: true, News: not GuardNews.Diverged })
            .Select(news => news.Name),
        .. Names<HealthFaults>.All.Except([Names<HealthFaults>.Of(HealthFaults.None)]),
        .. Names<ServerFault>.All,
    ];

    public static JsonObject Describe(this LiveLoop loop) => new()
    {
        ["decoder"] = loop.Runner.Model.DecoderName,
        ["channels"] = loop.Shape.Channels,
        ["outputs"] = List(loop.Shape.OutputNames, name => name),
        ["bin_seconds"] = loop.Shape.BinSeconds,
        ["sample_seconds"] = loop.Shape.SampleSeconds,
        ["channel_numbers"] = List(loop.Shape.Picks, place => place + 1),
        ["label_delay_seconds"] = loop.Options.Policy.LabelDelay.TotalSeconds,
        ["latency_bins"] = loop.Shape.LatencyBins,
        ["adapt"] = Names<Adaptation>.Of(loop.Shape.Adaptation),
    };

    public static JsonObject Counts(this LiveLoop loop) => new(Enum.GetValues<Counter>()
        .Select(counter => KeyValuePair.Create(Names<Counter>.Of(counter), (JsonNode?)loop.Counters[counter])));

    public static JsonObject Status(this LiveLoop loop)
    {
        var (p50, p99, max) = Latency(loop.Board.Ring);
        var health = new LiveHealth(loop);
        return new JsonObject
        {
            ["status"] = health.Alarms.Count > 0 ? "degraded" : "ok",
            ["learning"] = health.IsLearning,
            ["paused"] = health.Paused,
            ["guard"] = Names<Guard>.Of(loop.Runner.Guard),
            ["frozen"] = loop.Runner.Frozen,
            ["decoder"] = loop.Runner.Model.DecoderName,
            ["output"] = Describe(loop.Runner.Model.Output),
            ["recalibration"] = loop.Recalibration is { } block
                ? new JsonObject { ["state"] = block.State, ["labelled_seconds"] = block.LabelledSeconds }
                : null,
            ["counters"] = loop.Counts(),
            ["latency_us"] = new JsonObject { ["p50"] = p50, ["p99"] = p99, ["max"] = max },
            ["alarms"] = List(health.Alarms, Describe),
            ["remarks"] = List(health.Remarks, Describe),
            ["channel_states"] = List(States(loop), state => Names<ChannelState>.Of(state)),
            ["channel_levels"] = List(loop.Board.Channels.Levels.ToArray(), level => float.IsFinite(level) ? level : null),
            ["notices"] = List(loop.Notices.Recent, text => text),
        }.WithCheckpoints(loop);
    }

    /// <summary>Prometheus's text format.</summary>
    public static string Metrics(this LiveLoop loop)
    {
        var text = new StringBuilder();
        foreach (var counter in Enum.GetValues<Counter>())
        {
            Add($"{Names<Counter>.Of(counter)}_total", "counter", loop.Counters[counter]);
        }

        var (p50, p99, max) = Latency(loop.Board.Ring);
        var health = new LiveHealth(loop);
        Add("learning", "gauge", health.IsLearning ? 1 : 0);
        Add("paused", "gauge", health.Paused is null ? 0 : 1);
        Add("guarded", "gauge", loop.Runner.Guard == Guard.Off ? 0 : 1);
        Add("alarms", "gauge", health.Alarms.Count);
        text.Append("# TYPE betz_alarm gauge\n");
        var raised = health.Alarms.Select(alarm => alarm.Fault).ToArray();
        foreach (var fault in Faults.Union(raised))
        {
            text.Append(CultureInfo.InvariantCulture, $"betz_alarm{{fault=\"{fault}\"}} {(raised.Contains(fault) ? 1 : 0)}\n");
        }

        Add("dead_channels", "gauge", loop.Board.Channels.Life.DeadCount);
        Add("unhealthy_channels", "gauge", States(loop).Count(state => state != ChannelState.Ok));
        Add("latency_p50_seconds", "gauge", p50 / 1e6);
        Add("latency_p99_seconds", "gauge", p99 / 1e6);
        Add("latency_max_seconds", "gauge", max / 1e6);
        Add("resident_bytes", "gauge", Environment.WorkingSet);
        Add("allocated_bytes_total", "counter", GC.GetTotalAllocatedBytes());
        return text.ToString();

        void Add(string name, string type, double value) =>
            text.Append(CultureInfo.InvariantCulture, $"# TYPE betz_{name} {type}\nbetz_{name} {value}\n");
    }

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];

    private static IEnumerable<ChannelState> States(LiveLoop loop) =>
        Enumerable.Range(0, loop.Shape.Picks.Length).Select(loop.Board.Channels.StateOf);

    private static JsonObject Describe(Condition condition) => new()
    {
        ["fault"] = condition.Fault,
        ["symptom"] = condition.Symptom,
        ["remedy"] = condition.Remedy,
    };

    private static JsonObject Describe(OutputStage stage) => new()
    {
        ["gain"] = stage.Gain,
        ["smoothing_seconds"] = stage.Smoothing.TotalSeconds,
        ["dead_zone"] = stage.DeadZone,
        ["max_speed"] = double.IsFinite(stage.MaxSpeed) ? stage.MaxSpeed : null,
    };

    private static (float P50, float P99, float Max) Latency(BinRing ring)
    {
        var end = ring.Predicted;
        var times =
            Enumerable.Range(1, (int)Math.Min(end, LatencyBins)).Select(back => ring[end - back].LatencyMicroseconds).ToArray();
        Array.Sort(times);
        return times.Length == 0 ? default : (times[times.Length / 2], times[times.Length * 99 / 100], times[^1]);
    }
}
