using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>What <c>DataFrame.to_hdf</c> writes. A file of one frame is a table; in others a column is <c>key/name</c>.</summary>
internal static class PandasFrames
{
    private const string Format = "HDF5 from pandas";

    public static DataFile? Open(HdfFile file)
    {
        var frames = 0;
        var arrays = new HdfArrays(file)
        {
            Convention = (name, group) =>
            {
                var columns = Columns(group);
                frames += columns is null ? 0 : 1;
                return columns is null ? null : [new GroupVariable(name, Format, [], columns)];
            },
        };
        var listed = arrays.List("", file.Root);
        return listed is [GroupVariable { Type: Format } only]
            ? new DataFile(file.Path, Format, only.Members, file) { IsTable = true }
            : frames > 0 ? new DataFile(file.Path, Format, listed.SelectMany(WithKeys), file) : null;
    }

    private static List<Variable>? Columns(HdfNode group) => group.Text("pandas_type") switch
    {
        "frame" => PandasFixedFrame.Columns(group),
        "frame_table" => PandasTableFrame.Columns(group),
        _ => null,
    };

    private static IEnumerable<Variable> WithKeys(Variable variable) => variable is GroupVariable { Type: Format } frame
        ? frame.Members.Select(column => column with { Name = HdfArrays.Below(frame.Name, column.Name) })
        : [variable];
}
