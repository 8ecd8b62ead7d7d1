using System.Text;
using Betz.Formats.Binning;
using Betz.Formats.Choosing;

namespace Betz.Formats.Tests;

public class SorterLayoutTests : FileTests
{
    // Units 4 and 7 in three bins of 50 ms, with times in samples at 1 kHz.
    private static readonly double[] Samples = [10, 20, 30, 60, 110, 120, 130, 140];
    private static readonly double[] Units = [4, 4, 7, 4, 4, 7, 7, 4];
    private static readonly float[] Counts = [2, 1, 1, 0, 2, 2];

    [Theory]
    [InlineData("", "spike_clusters.npy")]
    [InlineData("spike_times.npy", "spike_clusters.npy")]
    [InlineData("params.py", "spike_templates.npy")]
    public void A_Kilosort_folder_opens_by_itself_or_by_a_file(string named, string clusters) => Assert.Equal(
        Counts, InputsOf(Read(Path.Combine(Kilosort("dtype = 'int16'\nsample_rate = 1000.\n", clusters), named)).Recording));

    [Fact]
    public void Sample_numbers_need_their_rate()
    {
        var folder = Kilosort("");
        Assert.Contains("counts samples", Refusal(() => Read(folder)));
        Assert.Equal(Counts, InputsOf(Read(folder, Binned with { SpikeUnit = "1000Hz" }).Recording));
    }

    [Fact]
    public void A_folder_s_own_rate_comes_before_the_model_s()
    {
        var model = Read(Kilosort(""), Binned with { SpikeUnit = "500Hz" });
        Assert.Equal(Counts, InputsOf(Reuse(model, Kilosort("sample_rate=1e3"), TargetUse.Ignored).Recording));
    }

    [Fact]
    public void Clusters_marked_as_noise_are_left_out_unless_asked_for()
    {
        var folder = Kilosort("sample_rate = 1000");
        File.WriteAllText(Path.Combine(folder, "cluster_group.tsv"), "cluster_id\tgroup\n4\tgood\n7\tnoise\n");
        Assert.Equal([2, 1, 2], InputsOf(Read(folder).Recording));
        Assert.Equal(Counts, InputsOf(Read(folder, Binned with { Inputs = "spike_clusters,spike_times" }).Recording));
    }

    [Fact]
    public void Clusters_of_another_length_are_refused()
    {
        var folder = Kilosort("sample_rate = 1000");
        File.WriteAllBytes(Path.Combine(folder, "spike_clusters.npy"), Vector(1, 2));
        Assert.Contains("one sorting", Refusal(() => Read(folder)));
    }

    [Fact]
    public void A_sorting_archive_keeps_its_silent_units()
    {
        var recording = Read(Save(Sorting(segments: 1))).Recording;
        Assert.Equal(["unit_4", "unit_5", "unit_7"], recording.ChannelNames);
        Assert.Equal([2, 0, 1, 1, 0, 0, 2, 0, 2], InputsOf(recording));
    }

    [Fact]
    public void One_of_several_segments_must_be_chosen()
    {
        var path = Save(Sorting(segments: 2));
        Assert.Contains("spike_indexes_seg1", Refusal(() => Read(path)));
        Assert.Contains("beside", Refusal(() => Read(path, Binned with { Inputs = "spike_indexes_*" })));
        Assert.Equal(8, Read(path, Binned with { Inputs = "spike_indexes_seg1" }).InputTotal);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("index,t")]
    public void Time_between_the_epochs_of_a_spike_group_is_not_silence(string? inputs)
    {
        var path = Save(NumPyBytes.Archive(
            ("t", Vector(0.01, 0.02, 0.03, 1.01, 1.06)), ("index", Vector(0, 0, 1, 1, 0)), ("keys", Vector(0, 1)),
            ("rate", Vector(20, 13)), ("start", Vector(0, 1)), ("end", Vector(0.05, 1.1))));
        var recording = Read(path, Binned with { Inputs = inputs }).Recording;
        Assert.Equal([2, 1, 0, 1, 1, 0], InputsOf(recording));
        Assert.Equal([1], recording.Restarts);
    }

    [Theory]
    [InlineData("channel,unit,time", "", "sorted", 4)]
    [InlineData("channel,unit,time", "", "channels", 2)]
    [InlineData("tetrode,cluster,time", "", null, 4)]
    [InlineData("electrode_group,unit,time", "", null, 4)]
    [InlineData("tetrode,cluster,time", "TT", "channels", 2)]
    public void Units_are_numbered_anew_on_each_tetrode(string header, string prefix, string? units, int channels)
    {
        (int Site, int Unit, double Time)[] spikes =
            [(1, 1, .001), (2, 1, .004), (1, 2, .005), (2, 2, .02), (2, 1, .021), (2, 2, .03), (2, 2, .044), (2, 2, .045)];
        var text = new StringBuilder(header);
        foreach (var (site, unit, time) in spikes)
        {
            text.Append(FormattableString.Invariant($"\n{prefix}{site},{unit},{time}"));
        }

        var recording = Read(Save(text.ToString()), Binned with { Units = units }).Recording;
        Assert.Equal(channels == 4 ? [1, 1, 2, 4] : [2, 6], InputsOf(recording));
    }

    [Fact]
    public void Units_that_are_numbered_throughout_are_joined_by_their_electrode()
    {
        var path = Save("tetrode,unit,time\n1,1,.001\n1,2,.004\n2,3,.005\n2,3,.02\n1,1,.021\n1,1,.03\n2,3,.044\n1,2,.045\n");
        Assert.Equal([3, 2, 3], InputsOf(Read(path).Recording));
        Assert.Equal([5, 3], InputsOf(Read(path, Binned with { Units = "channels" }).Recording));
    }

    [Fact]
    public void A_unit_that_lies_on_several_contacts_stays_one_unit()
    {
        var loaded = Read(Save(
            "channel,unit,time\n1,1,.001\n1,2,.004\n2,5,.005\n3,5,.02\n3,9,.021\n1,1,.03\n2,5,.044\n1,2,.045\n"));
        Assert.Equal([2, 2, 3, 1], InputsOf(loaded.Recording));
        Assert.Single(loaded.Notes, note => note.Contains("If each pair is a unit", StringComparison.Ordinal));
    }

    private static LoadedRecording Read(string path, DataSelection? given = null) =>
        RecordingFile.Load(path, given ?? Binned, null, TargetUse.Ignored);

    private static byte[] Vector(params double[] values) => NumPyBytes.Array($"{values.Length},", values);

    private static byte[] Sorting(int segments) => NumPyBytes.Archive(
    [
        ("unit_ids", Vector(4, 5, 7)), ("num_segment", Vector(segments)), ("sampling_frequency", Vector(1000)),
        .. Enumerable.Range(0, segments).Select(segment => ($"spike_indexes_seg{segment}", Vector(Samples))),
        .. Enumerable.Range(0, segments).Select(segment => ($"spike_labels_seg{segment}", Vector(Units))),
    ]);

    private string Kilosort(string parameters, string clusters = "spike_clusters.npy")
    {
        var folder = Directory.CreateDirectory(Folder["sorted"]).FullName;
        File.WriteAllBytes(Path.Combine(folder, "spike_times.npy"), NumPyBytes.Array("8, 1", Samples));
        File.WriteAllBytes(Path.Combine(folder, clusters), Vector(Units));
        File.WriteAllText(Path.Combine(folder, "params.py"), parameters);
        return folder;
    }
}
