using System.Text.Json;
using Betz.Decoders.Hebbian;
using static Betz.Tests.Decoders.Hebbian.HebbianRig;

namespace Betz.Tests.Decoders.Hebbian;

public class HebbianRuleTests
{
    // High rates and a tight cap, so that every part of the rule leaves a mark within a short trace.
    // The slope is gentle because a steep one amplifies float32 rounding until the two runs part ways.
    private static readonly HebbianOptions Brisk = new()
    {
        Hidden = [21, 18],
        FastRate = 1e-3,
        SlowRate = 2e-2,
        Window = 19,
        Cap = 0.65,
        SurrogateSlope = 2,
    };

    private static readonly Dictionary<string, HebbianOptions> Variants = new()
    {
        ["whole rule"] = Brisk,
        ["delta rule"] = Brisk with { Rule = ErrorRule.Delta },
        ["feed-forward"] = Brisk with { Recurrent = false },
        ["partial RMS"] = Brisk with { Rms = RmsScope.Partial },
        ["no RMS"] = Brisk with { Rms = RmsScope.None },
        ["fast trace"] = Brisk with { Traces = TraceTimescale.Fast },
        ["slow trace"] = Brisk with { Traces = TraceTimescale.Slow },
        ["medium trace"] = Brisk with { Traces = TraceTimescale.Medium },
        ["fast updates"] = Brisk with { Updates = UpdateTimescale.Fast },
        ["slow updates"] = Brisk with { Updates = UpdateTimescale.Slow },
        ["frozen"] = Brisk with { Updates = UpdateTimescale.Frozen },
        ["factorised"] = Brisk with { Factorised = true },
        ["window of one"] = Brisk with { Window = 1, SlowRate = 2e-3 },
        ["cap below the first weights"] = Brisk with { Cap = 0.55 },
    };

    public static IEnumerable<object[]> Cases =>
        Variants.Keys.SelectMany(name => new[] { new object[] { name, true }, [name, false] });

    [Theory]
    [MemberData(nameof(Cases))]
    public void Each_form_follows_the_float64_rule_through_skipped_bins_and_resets(string variant, bool windowed)
    {
        var options = Variants[variant] with { Form = windowed ? HebbianForm.Windowed : HebbianForm.PerSynapse };
        var decoder = Build(options, channels: 9);
        var start = WeightsOf(decoder);
        var reference = new ReferenceNetwork(options, BinSeconds, options.Recurrent ? start : [start[0], [], start[1], start[2]]);
        var output = new float[2];
        foreach (var (bin, (counts, target)) in Population(9, 80).Index())
        {
            if (bin is 27 or 31 or 60)
            {
                decoder.Reset();
                reference.Reset();
            }

            decoder.Predict(counts, output);
            AssertClose(reference.Predict(counts), output.Select(value => (double)value));
            if (bin % 7 != 3)
            {
                decoder.Learn(target);
                reference.Learn(target);
            }
        }

        AssertClose(reference.Weights, WeightsOf(decoder));
        Assert.True(reference.Halvings > 0 || options.Updates is UpdateTimescale.Slow or UpdateTimescale.Frozen);
    }

    [TheoryNeeding(Need.Shared)]
    [InlineData(true)]
    [InlineData(false)]
    public void Each_form_reproduces_the_golden_trace(bool windowed)
    {
        using var file = JsonDocument.Parse(File.ReadAllText(Paths.Shared("data/golden/hebbian_trace.json")));
        T Read<T>(string key) => file.RootElement.GetProperty(key).Deserialize<T>()!;
        var (sizes, rule) = (Read<int[]>("sizes"), Read<Dictionary<string, double>>("rule"));
        var options = HebbianPresets.IndyOnline with
        {
            Form = windowed ? HebbianForm.Windowed : HebbianForm.PerSynapse,
            Hidden = sizes[1..3],
            FastRate = rule["fast_rate"],
            SlowRate = rule["slow_rate"],
            Window = (int)rule["window"],
            Cap = rule["cap"],
        };
        var decoder = Build(options, sizes[0]);
        foreach (var (synapses, given) in decoder.AllSynapses.Zip(Read<float[][][]>("weights")))
        {
            synapses.Initialise(weights =>
            {
                for (var n = 0; n < weights.Rows * weights.Columns; n++)
                {
                    weights[n % weights.Rows, n / weights.Rows] = given[n / weights.Rows][n % weights.Rows];
                }
            });
        }

        var output = new float[2];
        var bins = Read<float[][]>("inputs").Zip(Read<float[][]>("targets"), Read<double[][]>("predictions"));
        foreach (var (counts, target, expected) in bins)
        {
            decoder.Predict(counts, output);
            decoder.Learn(target);
            AssertClose(expected, output.Select(value => (double)value));
        }

        AssertClose(Read<double[][][]>("final_weights"), WeightsOf(decoder));
    }
}
