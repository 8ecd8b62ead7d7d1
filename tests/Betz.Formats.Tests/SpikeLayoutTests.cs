using Betz.Formats.Binning;
using Betz.Formats.Choosing;

namespace Betz.Formats.Tests;

public class SpikeLayoutTests : FileTests
{
    private const double None = double.NaN;

    // Two units in three bins of 50 ms.
    private static readonly float[] Counts = [2, 1, 1, 0, 2, 2];

    [Theory]
    [InlineData("spikes", "2, 5", new[] { 0.01, 0.02, 0.06, 0.11, 0.14, 0.03, 0.12, 0.13, None, None })]
    [InlineData("spikes", "5, 2", new[] { 0.01, 0.03, 0.02, 0.12, 0.06, 0.13, 0.11, None, 0.14, None })]
    [InlineData("spike_times", "2, 5", new[] { 0.01, 0.02, 0.06, 0.11, 0.14, 0.03, 0.12, 0.13, 0, 0 })]
    public void A_padded_matrix_is_spike_times(string name, string shape, double[] values) =>
        Assert.Equal(Counts, InputsOf(Inputs(Save(NumPyBytes.Archive((name, NumPyBytes.Array(shape, values))))).Recording));

    [Theory]
    [InlineData("sig1,sig2\n.01,.03\n.02,.12\n.06,.13\n.11,\n.14,\n")]
    [InlineData("unit,time\nu10,.03\nu10,.12\nu10,.13\nu9,.01\nu9,.02\nu9,.06\nu9,.11\nu9,.14\n")]
    [InlineData("id,unit,time\n1,4,.01\n2,4,.02\n3,7,.03\n4,4,.06\n5,4,.11\n6,7,.12\n7,7,.13\n8,4,.14\n")]
    [InlineData("unit,channel,time\n1,4,.01\n1,4,.02\n1,7,.03\n1,4,.06\n1,4,.11\n1,7,.12\n1,7,.13\n1,4,.14\n")]
    public void Tables_of_spikes_give_the_same_counts(string text) =>
        Assert.Equal(Counts, InputsOf(Inputs(Save(text)).Recording));

    [Fact]
    public void Counts_in_long_form_are_not_taken_for_spikes() => Assert.Contains(
        "Pivot", Refusal(() => Inputs(Save("time,unit,count\n0,1,3\n0,2,0\n.05,1,0\n.05,2,2\n.1,1,1\n.1,2,0\n"))));

    [Fact]
    public void Counts_with_missing_ends_stay_counts() =>
        Assert.Equal(9, Inputs(Save("a,b\n0,1\n0,1\n1,1\n1,2\n2,\n")).InputTotal);

    [Fact]
    public void Labelled_units_are_matched_by_name()
    {
        var model = Inputs(Save("unit,time\na,.01\nb,.02\nb,.04\na,.11\n"));
        var later = Reuse(model, Save("unit,time\nb,.01\nb,.02\nc,.021\nb,.04\n"), TargetUse.Ignored).Recording;
        Assert.Equal(["a", "b"], later.ChannelNames);
        Assert.Equal([0, 3], InputsOf(later));
    }

    [Fact]
    public void A_long_padded_table_is_not_streamed_as_counts()
    {
        var rows = Enumerable.Range(0, 400).Select(row => $"{row},{(row < 300 ? $"{row}.5" : "")}");
        List<RecordingBlock> blocks = [];
        new RecordingBlocks(Save($"a,b\n{string.Join('\n', rows)}"), new(), Binned, TargetUse.Ignored) { BlockRows = 100 }
            .Read(2, blocks.Add);
        Assert.Equal(700, Assert.Single(blocks).Loaded.InputTotal);
    }

    private static LoadedRecording Inputs(string path) => RecordingFile.Load(path, Binned, null, TargetUse.Ignored);
}
