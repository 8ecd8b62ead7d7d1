using Betz.Formats.Choosing;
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
