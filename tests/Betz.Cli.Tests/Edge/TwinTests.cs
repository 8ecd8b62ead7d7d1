using System.Globalization;
using Betz.Decoders.Integer;
using Betz.Evaluation;
using Betz.Formats;
using Betz.Recordings;
using Betz.Running;

namespace Betz.Cli.Tests.Edge;

/// <summary>The exported C against the C# model. Outputs are compared exactly, and one step of the integers would show.</summary>
public class TwinTests
{
    // An ordinary day, then 100 bins each of all that could overflow, a dead array and gaps, and then the day again.
    private static readonly Recording Ordeal = IntegerModels.Day(seed: 2, bins: 2400).Changed(
        input: (bin, c, count) => (bin / 100) switch
        {
            12 => 1e9f,
            13 => -1e9f,
            14 => (bin + c) % 2 == 0 ? 32767 : -32767,
            15 => (bin * 7919 * (c + 3) % 65536) - 32768,
            16 or 17 => 0,
            18 => (bin + c) % 50 == 0 ? float.NaN : count - 0.5f,
            _ => c == 3 && bin is > 400 and < 900 ? 0 : count,
        },
        target: (bin, o, value) => (bin / 100) switch
        {
            11 or 12 or 16 => o == 0 ? 3e38f : -3e38f,
            14 => bin % 2 == 0 ? 1e6f : -1e6f,
            _ => (bin + o) % 97 == 0 || bin / 100 is 6 or 7 ? float.NaN : value,
        });

    public static TheoryData<string> Models => [.. IntegerModels.Descriptions];

    public static TheoryData<string> OneOfEachFamily => [.. IntegerModels.Descriptions.DistinctBy(words => words.Split(' ')[0])];

    [TheoryNeeding(Need.C)]
    [MemberData(nameof(Models))]
    public void On_a_host_it_is_identical_and_clean_under_the_sanitisers(string description)
    {
        using var c = new ExportedC(IntegerModels.Of(description));
        var frozen = c.Pose(Ordeal, Adaptation.None);
        Assert.True(frozen.Distinct().Count() > 500, "The outputs hardly change.");
        Assert.Equal(frozen, ExportedC.Numbers(c.RunOnHost(ExportedC.Sanitised)));

        var learning = c.Pose(Ordeal, Adaptation.Targets);
        Assert.NotEqual(frozen, learning);
        Assert.Equal(learning, ExportedC.Numbers(c.RunOnHost($"{ExportedC.Sanitised} -DBETZ_LEARN=1", "--guard off")));
        Assert.Equal(Guarded(c, Adaptation.Targets), ExportedC.Numbers(c.Run()));
    }

    [TheoryNeeding(Need.CortexM)]
    [MemberData(nameof(OneOfEachFamily))]
    public void On_a_Cortex_M_it_is_identical_needs_no_library_and_has_the_stated_size(string description)
    {
        using var c = new ExportedC(IntegerModels.Of(description), "--adapt", "targets");
        Check(Adaptation.Targets, "", "learning");
        Check(Adaptation.None, "-DBETZ_LEARN=0", "frozen");

        void Check(Adaptation adaptation, string flags, string build)
        {
            Assert.Equal(Guarded(c, adaptation), ExportedC.Numbers(c.RunOnCortexM(flags)));

            // This core has no floating-point unit, so a float would show here as a call, like the heap.
            Assert.Equal("", c.Shell("arm-none-eabi-nm --undefined-only model.o"));
            var sections = c.Shell("arm-none-eabi-size -A model.o").Split('\n')
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Where(words => words is [['.', ..], _, _])
                .ToLookup(words => words[0], words => long.Parse(words[1], CultureInfo.InvariantCulture));

            // The linker adds alignment, and flash also has the arithmetic's tables.
            Assert.InRange(Bytes(".data") + Bytes(".bss") - (long)c.Report[build]!["ram_bytes"]!, 0, 200);
            Assert.InRange(Bytes(".data") + Bytes(".rodata") - (long)c.Report[build]!["flash_bytes"]!, 0, 1000);
            Assert.True((long)c.Report[build]!["macs"]! > 0, "No work was counted.");

            long Bytes(string section) => sections[section].Sum();
        }
    }

    [TheoryNeeding(Need.C | Need.Shared)]
    [MemberData(nameof(OneOfEachFamily))]
    public void It_is_identical_over_a_whole_Indy_day(string description)
    {
        using var c = new ExportedC(IntegerModels.Of(description, Indy("0407")));
        var later = Indy("0411");
        foreach (var (adaptation, flags) in ExportedC.Builds)
        {
            c.WriteBins(later, adaptation);
            var decoded = GuardedRun.Outputs(c.Load(), later, adaptation, Guard.Learning);
            Assert.Equal(decoded, ExportedC.Numbers(c.RunOnHost($"-O2 {flags}")));
        }

        static Recording Indy(string day) => RecordingFile.Read(Paths.Shared($"data/indy/indy_2016{day}.npz"));
    }

    // The runner's guard sees whether a value changed before it is rounded, and a device has only the counts.
    private static float[] Guarded(ExportedC c, Adaptation adaptation)
    {
        var counts = Ordeal.Changed(input: (_, _, value) => float.IsFinite(value) ? IntegerDecoder.ToCount(value) : value);
        c.WriteBins(Ordeal, adaptation);
        return GuardedRun.Outputs(c.Load(), counts, adaptation, Guard.Learning);
    }
}
