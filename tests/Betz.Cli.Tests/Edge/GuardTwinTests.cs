using Betz.Evaluation;
using Betz.Health;
using Betz.Recordings;
using Betz.Running;

namespace Betz.Cli.Tests.Edge;

/// <summary>The guard of the exported C against that of the runner.</summary>
public class GuardTwinTests
{
    private static readonly Recording Day = IntegerModels.Day(seed: 1, bins: 6500);

    // In spans of 5 s. The last burst outlasts the 90 s after which its level is taken as usual.
    private static readonly Recording Faulty = Day.Changed(input: (bin, c, count) => (bin / 100) switch
    {
        3 => count + 30,
        6 or 7 => Day.Input(599)[c],
        10 or 11 => 0,
        14 or 15 or 16 => c == 0 ? count : 0,
        >= 19 and < 26 => c < 8 ? 0 : bin % 37 == 0 && c == 9 ? float.NaN : count,
        28 => float.NaN,
        30 or 31 => c == 5 ? float.NaN : count,
        33 => bin % 20 == 0 ? count + 30 : count,
        >= 36 and < 58 => count + 12,
        _ => count,
    });

    public static TheoryData<string> Families => TwinTests.OneOfEachFamily;

    [TheoryNeeding(Need.C)]
    [MemberData(nameof(Families))]
    public void Through_every_fault_the_program_prints_what_decode_does(string description)
    {
        using var c = new ExportedC(IntegerModels.Of(description));
        foreach (var (adaptation, flags) in ExportedC.Builds)
        {
            c.Compile($"{ExportedC.Sanitised} {flags}");
            foreach (var guard in (string[])["off", "hold", "learning"])
            {
                var decoded = c.Decode(Faulty, adaptation, guard);
                Assert.Equal(decoded, ExportedC.Numbers(c.Run($"--guard {guard}")));
                Assert.Equal(guard == "hold", decoded[2 * 1050] == 0);
                Assert.Equal(guard == "off", File.ReadAllText(c.Folder["news.txt"]).Length == 0);
            }

            var news = File.ReadAllText(c.Folder["news.txt"]);
            Assert.All(
                ["fallen silent", "same frame", "outside their range", "sound again", "channels: 8", "No channel is dead"],
                words => Assert.Contains(words, news, StringComparison.Ordinal));
        }
    }

    [FactNeeding(Need.C)]
    public void Firmware_is_told_what_the_runner_knows_and_can_accept_and_switch()
    {
        using var c = new ExportedC(IntegerModels.Of(IntegerModels.Descriptions.First()), "--adapt", "inputs");
        c.WriteBins(Faulty, Adaptation.Inputs);
        File.WriteAllText(c.Folder["board.c"], """
            #include <stdio.h>
            #include "c/betz.h"
            int main(void)
            {
                int16_t counts[BETZ_CHANNELS], outputs[BETZ_OUTPUTS];
                for (int bin = 0;; bin++) {
                    for (int c = 0; c < BETZ_CHANNELS; c++) {
                        float value;
                        if (scanf("%f,", &value) != 1) return 0;
                        counts[c] = value == value ? (int16_t)value : BETZ_MISSING;
                    }
                    betz_predict(counts, outputs);
                    printf("%d,%d,%d,%d\n", (int)betz_guard_fault(), betz_guard_dead_count(), betz_guard_is_dead(5),
                           betz_guard_holds() ? outputs[0] : 0);
                    if (bin == 650 || bin == 900) betz_guard_set_mode(bin == 650 ? BETZ_GUARD_OFF : BETZ_GUARD_HOLD);
                    if (bin == 3800) betz_guard_accept();
                }
            }
            """);

        var model = c.Load();
        var (spread, mean) = model.TargetScaler.LineOf(0);
        var known = new List<float>();
        GuardedRun.Outputs(model, Faulty, Adaptation.Inputs, Guard.Learning, Note);
        Assert.Equal((float)SignalFault.Burst, known[4 * 3800]);
        Assert.Equal((float)SignalFault.None, known[4 * 3900]);

        // The sources are named one by one, as in a Makefile.
        const string sources = "board.c c/betz_input.c c/betz_model.c c/cascade.c";
        c.Shell($"cc {ExportedC.Strict} {ExportedC.Sanitised} {sources} -o decoder");
        Assert.Equal(known, ExportedC.Numbers(c.Run()));

        void Note(Runner runner, int bin)
        {
            var signal = runner.Stepper.Signal;
            var holds = runner.Guard == Guard.Hold && signal!.Withholds;
            known.Add((float)(signal?.Fault ?? SignalFault.None));
            known.Add(signal?.Channels.DeadCount ?? 0);
            known.Add(signal?.Channels.Dead[5] == true ? 1 : 0);
            known.Add(holds ? Math.Max(-short.MaxValue, MathF.Round(-mean / spread * 2048)) : 0);
            runner.Guard = bin switch { 650 => Guard.Off, 900 => Guard.Hold, _ => runner.Guard };
            if (bin == 3800)
            {
                runner.Accept();
            }
        }
    }

    [FactNeeding(Need.C)]
    public void An_unknown_mode_is_refused_with_the_known_ones()
    {
        using var c = new ExportedC(IntegerModels.Of(IntegerModels.Descriptions.First()));
        c.Compile("");
        Assert.All(["--guard", "--guard on", "--guard hold more"], options =>
        {
            var outcome = c.Try($"./decoder {options} < /dev/null");
            Assert.Equal(2, outcome.ExitCode);
            Assert.Contains("--guard learning|hold|off", outcome.Error, StringComparison.Ordinal);
        });
    }

    [Theory]
    [InlineData("cascade hidden=21,13", true)]
    [InlineData("cascade hidden=21,13", false, 0.15)]
    [InlineData("cascade hidden=21,13 preset=feedforward", true)]
    [InlineData("cascade hidden=21,13 preset=feedforward", false)]
    [InlineData("rsnn hidden=64", true)]
    public void A_burst_or_a_stuck_frame_costs_little_with_the_guard_and_much_without(
        string description, bool isBurst, double leastHarm = 0.3)
    {
        var clean = IntegerModels.Day(seed: 1, bins: 1600);
        var start = isBurst ? 1300 : 300;
        var faulty = clean.Changed(input: (bin, c, count) =>
            !IsFaulty(bin) ? count : isBurst ? count + 30 : clean.Input(start - 1)[c]);

        // These models are still improving, and no guard can make up for the lessons that a fault takes away.
        var untaught = FrozenScoreAfter(clean.Changed(target: (bin, _, value) => IsFaulty(bin) ? float.NaN : value), Guard.Off);
        Assert.InRange(untaught - FrozenScoreAfter(faulty, Guard.Learning), -1, 0.05);
        Assert.InRange(untaught - FrozenScoreAfter(faulty, Guard.Off), leastHarm, double.MaxValue);

        bool IsFaulty(int bin) => bin >= start && bin < 1500;

        double FrozenScoreAfter(Recording recording, Guard guard)
        {
            var model = IntegerModels.Of(description);
            GuardedRun.Outputs(model, recording, Adaptation.Targets, guard);
            return new Playback(Day, new BinRange(2000, 4000)).Run(model).R2;
        }
    }
}
