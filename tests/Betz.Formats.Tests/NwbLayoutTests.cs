using Betz.Formats.Binning;
using Betz.Settings;

namespace Betz.Formats.Tests;

/// <summary>NWB as labs have published it. Each file must give what the same data give when they are saved by the book.</summary>
public class NwbLayoutTests : FileTests
{
    private const string Start = """
        import os, sys, h5py, numpy as np
        f = h5py.File(sys.argv[1], "w")
        f.attrs["nwb_version"] = "2.5.0"
        times = np.arange(500) / 50
        vel = np.c_[np.sin(times), np.cos(times)]

        def series(name, data, rate=50.0):
            f[f"{name}/data"], f[f"{name}/starting_time"] = data, 0.0
            f[f"{name}/starting_time"].attrs["rate"] = rate

        f["units/spike_times"], f["units/spike_times_index"] = np.r_[0:10:0.1, 0:10:0.2], [100, 150]
        """;

    private const string LinkedClock = """
        f["hand_vel/data"] = vel
        f["hand_vel/timestamps"] = h5py.ExternalLink("/moved/away/raw.nwb", "/sync/timestamps")
        """;

    private int written;

    [FactNeeding(Need.Python)]
    public void A_rate_that_is_a_period_is_read_so_with_a_warning() =>
        Assert.Contains("0.02 Hz", Assert.Single(Warnings(AssertVelocity("series('hand_vel', vel, 0.02)"))));

    [FactNeeding(Need.Python)]
    public void A_slow_rate_that_fits_the_session_stays()
    {
        var loaded = Train(Write("series('hand_vel', vel[:5], 0.5)"));
        Assert.Empty(Warnings(loaded));
        Assert.InRange(loaded.Recording.Bins, 160, 200);
    }

    [FactNeeding(Need.Python)]
    public void A_rate_of_zero_is_named()
    {
        var path = Write("series('hand_vel', vel, 0.0)");
        Assert.Contains("rate is 0 Hz", Refusal(() => Train(path)));
        Assert.Contains("rate is 0 Hz", Refusal(() => Train(path, new() { Targets = "hand_vel" })));
    }

    [FactNeeding(Need.Python)]
    public void Each_channel_has_its_gain() =>
        AssertVelocity("series('hand_vel', vel / [2, 8]); f['hand_vel/channel_conversion'] = [2.0, 8.0]");

    [FactNeeding(Need.Python)]
    public void A_transposed_series_is_turned()
    {
        Assert.Contains("transposed", Assert.Single(Warnings(AssertVelocity("series('hand_vel', vel.T)"))));
        Assert.Empty(Warnings(AssertVelocity("f['hand_vel/data'], f['hand_vel/timestamps'] = vel.T, times")));
    }

    [FactNeeding(Need.Python)]
    public void A_series_for_each_axis_is_one_quantity()
    {
        const string Fingers = """
            series("acquisition/eval_mask", times > 1)
            for axis, name in enumerate(["index", "mrs"]):
                series(f"acquisition/finger_pos/{name}", times)
                series(f"acquisition/finger_vel/{name}", vel[:, axis])
            """;
        Assert.Empty(Warnings(AssertVelocity(Fingers)));
        var masked = Train(Write(Fingers)).Recording;
        Assert.Equal(1.05, masked.TimeOf(Enumerable.Range(0, masked.Bins).First(masked.IsValid)), 0.051);
        AssertVelocity(Fingers, "finger_vel");
        AssertVelocity(Fingers, "finger_vel/index,finger_vel/mrs");
        AssertVelocity("""
            series("acquisition/eval_mask", times > 1)
            series("acquisition/preprocessed_emg/APL", vel[:, 0])
            series("acquisition/preprocessed_emg/FCR", vel[:, 1])
            """);
        AssertVelocity("series('b/hand_vel_x', vel[:, 0]); series('b/hand_vel_y', vel[:, 1]); series('b/lick', times)");
        AssertVelocity("""
            series("b/Velocity/hand_vel_x", vel[:, 0])
            series("b/Velocity/hand_vel_y", vel[:, 1])
            series("b/Velocity/pupil", times)
            """);
    }

    [FactNeeding(Need.Python)]
    public void Axes_on_different_clocks_are_not_joined() => Assert.Contains(
        "different times", Refusal(() => Train(Write("series('a/vel/x', times); series('a/vel/y', times, 60.0)"))));

    [FactNeeding(Need.Python)]
    public void A_linked_series_is_found_by_either_name()
    {
        const string Linked =
            "series('processing/hand_vel', vel); f['acquisition/hand_vel'] = h5py.SoftLink('/processing/hand_vel')";
        foreach (var name in new[] { null, "hand_vel", "processing/hand_vel", "acquisition/hand_vel" })
        {
            AssertVelocity(Linked, name);
        }
    }

    [FactNeeding(Need.Python)]
    public void A_link_to_another_file_is_followed_or_named()
    {
        Assert.Contains("missing file '/moved/away/raw.nwb'", Refusal(() => Train(Write(LinkedClock))));
        Assert.Contains("'gone.nwb'", Refusal(() => Train(Write("f['hand_vel'] = h5py.ExternalLink('gone.nwb', '/v')"))));
        AssertVelocity(LinkedClock + """

            with h5py.File(os.path.join(os.path.dirname(sys.argv[1]), "raw.nwb"), "w") as raw:
                raw.create_dataset("sync/timestamps", data=times, compression="gzip")
                raw["whole/data"], raw["whole/timestamps"] = vel, h5py.SoftLink("/sync/timestamps")
            """);

        // So many links are kept in a heap, not in the group's header.
        AssertVelocity("""
            for index in range(20):
                f[f"acquisition/note{index}"] = index
            f["acquisition/hand_vel"] = h5py.ExternalLink("raw.nwb", "/whole")
            f["acquisition/circle"] = h5py.ExternalLink(os.path.basename(sys.argv[1]), "/acquisition/circle")
            """);
    }

    private static IEnumerable<string> Warnings(LoadedRecording loaded) => loaded.Notes.Select(Remark.WarningIn).OfType<string>();

    private LoadedRecording AssertVelocity(string body, string? targets = null)
    {
        var expected = Train(File.Exists(Folder["sound"]) ? Folder["sound"] : Write("series('hand_vel', vel)", "sound"));
        var loaded = Train(Write(body), new() { Targets = targets, Mask = "none" });
        Assert.Equal(TargetsOf(expected.Recording), TargetsOf(loaded.Recording));
        Assert.Equal(InputsOf(expected.Recording), InputsOf(loaded.Recording));
        return loaded;
    }

    private string Write(string body, string? name = null)
    {
        var path = Folder[name ?? $"{++written}.nwb"];
        ChildProcess.Python($"{Start}\n{body}\nf.close()", path);
        return path;
    }
}
