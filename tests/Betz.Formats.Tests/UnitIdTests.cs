using Betz.Formats.Choosing;
using Betz.Formats.Writing;
using PureHDF;
using static Betz.Formats.Tests.HdfFiles;

namespace Betz.Formats.Tests;

public sealed class UnitIdTests : FileTests
{
    [Theory]
    [InlineData(new[] { 3, 5, 8 }, new float[] { 3, 5, 8 }, null)]
    [InlineData(new[] { 8, 3, 5 }, new float[] { 3, 5, 8 }, null)]
    [InlineData(new[] { 3, 8, 9 }, new float[] { 3, 0, 8 }, "silent: 5. New, and left out: 9.")]
    [InlineData(new[] { 5, 8 }, new float[] { 0, 5, 8 }, "silent: 3.")]
    [InlineData(new[] { 1, 2, 4 }, new float[] { 1, 2, 4 }, "None of")]
    public void Units_are_matched_by_id(int[] ids, float[] counts, string? warning)
    {
        var later = Reuse(Train(Day(3, 5, 8)), Day(ids), TargetUse.Required);
        Assert.Equal(counts, later.Recording.Input(0).ToArray());
        Assert.Equal(warning is null ? 0 : 1, later.Warnings().Length);
        Assert.All(later.Warnings(), text => Assert.Contains(warning!, text));
    }

    [Fact]
    public void A_subset_follows_its_units()
    {
        var model = Train(Day(3, 5, 8), new() { Channels = "2,3" });
        Assert.Equal([5, 8], Reuse(model, Day(8, 1, 2, 5), TargetUse.Required).Recording.Input(0).ToArray());
    }

    [Fact]
    public void A_model_without_ids_takes_units_in_order()
    {
        var model = Train(Day(3, 5, 8));
        model = model with { Resolved = model.Resolved with { UnitIds = null } };
        Assert.Equal([8, 3, 5], Reuse(model, Day(8, 3, 5), TargetUse.Required).Recording.Input(0).ToArray());
    }

    [Fact]
    public void A_converted_file_keeps_its_ids()
    {
        var later = Reuse(Train(Day(3, 5, 8)), Converted(Day(8, 3, 5)), TargetUse.Required);
        Assert.Equal([3, 5, 8], later.Recording.Input(0).ToArray());
        Assert.Empty(later.Warnings());
    }

    [Fact]
    public void A_model_from_a_converted_file_knows_its_ids() => Assert.Equal(
        [3, 5, 8], Reuse(Train(Converted(Day(3, 5, 8))), Day(8, 3, 5), TargetUse.Required).Recording.Input(0).ToArray());

    [Theory]
    [InlineData("unit_ids", new float[] { 3, 5, 8 })]
    [InlineData("unit_names", new float[] { 3, 5, 8 })]
    [InlineData("chan_names", new float[] { 3, 5, 8 })]
    [InlineData("areas", new float[] { 8, 3, 5 })]
    public void Units_are_matched_by_text(string list, float[] counts)
    {
        var later = Reuse(Train(NamedDay(list, 3, 5, 8), Binned), NamedDay(list, 8, 3, 5), TargetUse.Required);
        Assert.Equal(counts, later.Recording.Input(0).ToArray());
    }

    [Fact]
    public void Names_that_repeat_are_no_ids() => Assert.Null(Train(NamedDay("chan_names", 3, 3, 8), Binned).Resolved.UnitIds);

    private string Converted(string path)
    {
        using var converted = new MemoryStream();
        NpzWriter.Write(converted, Train(path));
        return Save(converted.ToArray());
    }

    /// <summary>Each unit counts what its name says, in every bin.</summary>
    private string NamedDay(string list, params int[] ids) => Save(Bytes(new H5File
    {
        [list] = ids.Select(id => $"bank A, {id}").ToArray(),
        ["spikes"] = new H5Dataset(Enumerable.Repeat(ids, 30).SelectMany(row => row).ToArray(), fileDims: [30, 3]),
        ["vel"] = Ticks(0, 1, 30),
    }));

    /// <summary>Each unit fires as often as its id says, all in the first bin.</summary>
    private string Day(params int[] ids) => Save(Bytes(new H5File
    {
        ["units"] = new H5Group
        {
            ["id"] = ids,
            ["spike_times"] = ids.SelectMany(id => Ticks(0.001, 0.001, id)).ToArray(),
            ["spike_times_index"] = ids.Select((_, unit) => ids[..(unit + 1)].Sum()).ToArray(),
        },
        ["vel"] = Series(Ticks(0, 1, 30), Ticks(0, 0.01, 30)),
    }));
}
