namespace Betz.Formats.Tests;

/// <summary>Files made with h5py in the layouts of <c>DataFrame.to_hdf</c>.</summary>
public class PandasHdfTests : FileTests
{
    private const string Start = """
        import pickle, sys, h5py, numpy as np
        f = h5py.File(sys.argv[1], "w")
        counts, vel, ticks = np.arange(40).reshape(20, 2), -np.arange(40.0).reshape(20, 2), np.arange(20) * 50_000_000
        frame = f.create_group("df")
        """;

    [FactNeeding(Need.Python)]
    public void The_fixed_format_is_a_table() => AssertTable("""
        frame.attrs["pandas_type"] = np.bytes_("frame")
        frame["axis0"], frame["axis1"] = np.bytes_(["ch1", "ch2", "vx", "vy"]), ticks + 1_700_000_000 * 10**9
        frame["axis1"].attrs.update(kind=np.bytes_("datetime64"), name=np.bytes_("N."))
        frame["block0_items"], frame["block0_values"] = np.bytes_(["vx", "vy"]), vel
        frame["block1_items"], frame["block1_values"] = np.bytes_(["ch2", "ch1"]), counts[:, ::-1]
        for block in 0, 1:
            frame[f"block{block}_values"].attrs["transposed"] = np.uint8(1)
        """);

    [FactNeeding(Need.Python)]
    public void The_table_format_is_a_table() => AssertTable("""
        pickled = lambda value: np.bytes_(pickle.dumps(value, 0))
        frame.attrs.update(pandas_type=np.bytes_("frame_table"), non_index_axes=pickled([(1, ["ch1", "ch2", "vx", "vy"])]))
        records = np.zeros(20, [("index", "i8"), ("values_block_0", "f8", (2,)), ("values_block_1", "i8", (2,))])
        records["index"], records["values_block_0"], records["values_block_1"] = ticks, vel, counts
        frame.create_dataset("table", data=records, maxshape=(None,)).attrs.update(
            index_kind=np.bytes_("timedelta64"),
            values_block_0_kind=pickled(["vx", "vy"]), values_block_1_kind=pickled(["ch1", "ch2"]))
        """);

    private void AssertTable(string body)
    {
        ChildProcess.Python($"{Start}\n{body}\nf.close()", Folder["a.h5"]);
        var recording = Train(Folder["a.h5"]).Recording;
        Assert.Equal(Enumerable.Range(0, 40).Select(value => (float)value), InputsOf(recording));
        Assert.Equal(Enumerable.Range(0, 40).Select(value => (float)-value), TargetsOf(recording));
    }
}
