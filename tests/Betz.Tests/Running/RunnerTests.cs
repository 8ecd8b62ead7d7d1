using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;
using Betz.Signals;
using Betz.State;
using Betz.Training;
using CsCheck;

namespace Betz.Tests.Running;

public class RunnerTests
{
    private static readonly Recording Data = Simulated.Recording(600, seed: 2);
    private static readonly TimeSpan TwentyBins = TimeSpan.FromSeconds(20 * Simulated.BinSeconds);

    [Fact]
    public void Finer_samples_of_all_channels_become_the_bins_that_a_plain_sum_gives() =>
        Gen.Select(Gen.Int[1, 5], Gen.Int[0, 7], Gen.Shuffle(new[] { 1, 2, 3, 4, 5, 6 })).Sample(
            (stride, overlap, order) =>
            {
                var (span, picks) = (stride + overlap, order[..3]);
                var model = Model.Create("wiener", 3, 2, stride * 0.01);
                model.Selection = new Dictionary<string, string>
                {
                    ["channels"] = string.Join(',', picks),
                    ["input-width"] = "6",
                    ["window"] = $"{10 * span}ms",
                };
                var runner = new Runner(model, new() { Raw = true, Bin = TimeSpan.FromMilliseconds(10) });
                for (var sample = 0; sample < 40; sample++)
                {
                    var isWhole = sample + 1 >= span && (sample + 1 - span) % stride == 0;
                    Assert.Equal(isWhole, runner.Push(Data.Input(sample)[..6], new float[2]));
                    if (isWhole)
                    {
                        var window = Enumerable.Range(sample + 1 - span, span);
                        Assert.Equal(picks.Select(c => window.Sum(at => Data.Input(at)[c - 1])), runner.Latest.Input.ToArray());
                    }
                }
            },
            seed: "0000000000001", iter: 50);

    [Theory]
    [InlineData("cascade")]
    [InlineData("hebbian hidden=16,8")]
    [InlineData("rsnn hidden=24")]
    public void Labels_that_come_late_and_in_any_order_teach_what_prompt_ones_do(string decoder)
    {
        var model = Trained(decoder);
        var prompt = new Runner(model.Clone(), new() { Adaptation = Adaptation.Targets });
        var late = new Runner(model.Clone(), new() { Adaptation = Adaptation.Targets, LabelDelay = TwentyBins });
        for (var bin = 0; bin < Data.Bins; bin++)
        {
            Step(prompt, bin);
            prompt.Teach(Data.Target(bin));
            Step(late, bin);

            // As at the end of a reach: all of its labels, newest first, and then a restart.
            for (var back = 0; back < 20 && bin % 20 == 19; back++)
            {
                Assert.True(late.Teach(Data.Target(bin - back), bin - back));
            }
        }

        Assert.NotEqual(Learned(model), Learned(late.Model));
        late.Frozen = true;
        Assert.Equal(Learned(prompt.Model), Learned(late.Model));

        static void Step(Runner runner, int bin)
        {
            if (bin % 50 == 0)
            {
                runner.Restart();
            }

            runner.Push(Data.Input(bin), new float[2]);
        }
    }

    [Fact]
    public void A_label_is_taken_once_and_no_later_than_its_delay()
    {
        var runner = new Runner(Trained("cascade"), new() { Adaptation = Adaptation.Targets, LabelDelay = TwentyBins });
        Run(runner, 30, teach: false);
        bool[] taken = [.. new long[] { 8, 9, 9, 29, 30, -1 }.Select(sample => runner.Teach([1, 1], sample))];
        Assert.Equal([false, true, false, true, false, false], taken);
    }

    [Theory]
    [InlineData("banditron exploration=0.5 reward_rate=5")]
    [InlineData("rsnn hidden=40 mode=reward")]
    public void A_late_reward_is_credited_to_the_choice_that_was_served(string decoder)
    {
        var data = Simulated.Recording(6000);
        var model = Trained(decoder);
        Trainer.Train(model, [data.Changed(target: (bin, axis, _) => data.Target(bin)[1 - axis])], new() { Epochs = 3 });
        var before = Evaluator.Evaluate(model, data).Score.R;
        var promptGain = ScoreAfter(delay: 0) - before;
        Assert.InRange(promptGain, 0.3, 2);
        Assert.InRange(ScoreAfter(delay: 20) - before, 0.8 * promptGain, 2);

        double ScoreAfter(int delay)
        {
            var runner =
                new Runner(model.Clone(), new() { Adaptation = Adaptation.Reward, LabelDelay = TwentyBins * delay / 20 });
            var rewards = new float[data.Bins][];
            for (var bin = 0; bin < data.Bins; bin++)
            {
                runner.Push(data.Input(bin), new float[2]);
                runner.Model.Judge(data.Target(bin), rewards[bin] = new float[2]);
                Assert.True(bin < delay || runner.Reward(rewards[bin - delay], bin - delay));
            }

            return Evaluator.Evaluate(runner.Model, data).Score.R;
        }
    }

    [Fact]
    public void The_output_stage_follows_its_equations_and_changes_nothing_that_is_learned()
    {
        var (plain, shaped) = (Trained("cascade"), Trained("cascade"));
        var given = Run(new Runner(plain, new() { Adaptation = Adaptation.Targets }), 300);
        var typical = given.Average(output => double.Hypot(output[0], output[1]));
        shaped.Output = new() { Gain = 2, Smoothing = TimeSpan.FromSeconds(0.1), DeadZone = typical, MaxSpeed = 2 * typical };
        var sent = Run(new Runner(shaped, new() { Adaptation = Adaptation.Targets }), 300);
        Assert.Equal(Learned(plain), Learned(shaped));

        var (x, y, kept, cases) = (0.0, 0.0, Math.Exp(-0.5), new HashSet<int>());
        foreach (var (raw, output) in given.Zip(sent))
        {
            (x, y) = ((kept * x) + ((1 - kept) * 2 * raw[0]), (kept * y) + ((1 - kept) * 2 * raw[1]));
            var speed = double.Hypot(x, y);
            var scale = speed < typical ? 0 : Math.Min(1, 2 * typical / speed);
            Assert.Equal([scale * x, scale * y], [output[0], output[1]], (a, b) => Math.Abs(a - b) < 1e-5 * typical);
            cases.Add(scale is 0 or 1 ? (int)scale : 2);
        }

        Assert.Equal(3, cases.Count);
    }

    [Fact]
    public void The_output_stage_is_saved_and_a_model_without_one_stores_nothing_of_it()
    {
        var model = Simulated.Model("wiener");
        Assert.DoesNotContain("output_stage", System.Text.Encoding.Latin1.GetString(Checkpoint.Serialise(model)));
        model.Output = new OutputStage { Gain = 1.5, Smoothing = TimeSpan.FromMilliseconds(80), MaxSpeed = 3 };
        Assert.Equal(model.Output, Checkpoint.Parse(Checkpoint.Serialise(model), "").Output);
        Assert.Throws<InvalidInputException>(() => model.Output = new() { Gain = double.NaN });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_masked_channel_has_no_say_and_learning_goes_on_without_it(bool whole)
    {
        var model = whole ? Quantizer.Quantize(Trained("cascade"), Data) : Trained("cascade");
        var noisy = Data.Changed(input: (bin, channel, count) => channel == 3 ? bin % 7 * 40 : count);
        Assert.Equal(Outputs(Data), Outputs(noisy));

        float[][] Outputs(Recording data)
        {
            var runner = new Runner(model.Clone(), new() { Adaptation = Adaptation.Targets });
            runner.Mask(3);
            var outputs = Run(runner, 200, data: data);
            Assert.Equal(200, runner.Tally.Learned);
            return outputs;
        }
    }

    [Fact]
    public void A_step_with_every_stage_on_allocates_nothing()
    {
        var model = Trained("cascade");
        model.Output = new() { Gain = 2, Smoothing = TimeSpan.FromSeconds(0.1) };
        model.Selection = new Dictionary<string, string> { ["window"] = "100ms" };
        var policy =
            new RunPolicy { Adaptation = Adaptation.Targets, LabelDelay = TwentyBins, Raw = true, Bin = TwentyBins / 40 };
        var (runner, output) = (new Runner(model, policy), new float[2]);
        runner.Mask(0);

        // A bin is two samples, and a window four.
        var samples = Data.Changed((at, c, _) => Data.Input(at / 2)[c] / 4, (at, o, _) => Data.Target(at / 2)[o]);
        Assert.Contains(0, Enumerable.Range(0, 3).Select(_ => Allocated()).ToList());
        Assert.InRange(runner.Tally.Learned, 800, 900);

        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var bin = 0; bin < Data.Bins; bin++)
            {
                runner.Push(samples.Input(bin), output);
                runner.Teach(samples.Target((bin + Data.Bins - 29) % Data.Bins), runner.Samples - 30);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    private static Model Trained(string decoder)
    {
        var model = Simulated.Model(decoder);
        Trainer.Train(model, [Simulated.Recording(1500)], new TrainingOptions { Epochs = 2 });
        return model;
    }

    private static float[][] Run(Runner runner, int bins, bool teach = true, Recording? data = null) =>
    [
        .. Enumerable.Range(0, bins).Select(bin =>
        {
            var output = new float[2];
            runner.Push((data ?? Data).Input(bin), output);
            _ = teach && runner.Teach(Data.Target(bin));
            return output;
        }),
    ];

    private static byte[] Learned(Model model) =>
    [
        .. model.Decoder.State.Saved.Where(buffer => buffer.Role == StateRole.Weights).SelectMany(buffer =>
        {
            var bytes = new byte[buffer.ByteLength];
            buffer.CopyTo(bytes);
            return bytes;
        }),
    ];
}
