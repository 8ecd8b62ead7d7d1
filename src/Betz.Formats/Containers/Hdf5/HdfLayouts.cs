using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>Lists an HDF5 file by the conventions that it follows. Another convention is one file and one line here.</summary>
internal static class HdfLayouts
{
    public static DataFile Open(HdfFile file) => Nwb(file) ?? PandasFrames.Open(file) ?? Plain(file);

    private static DataFile? Nwb(HdfFile file)
    {
        List<string> notes = [];
        return NwbArrays.Recognises(file)
            ? new DataFile(file.Path, "NWB", new NwbArrays(file, notes).List(), file) { Notes = notes }
            : null;
    }

    private static DataFile Plain(HdfFile file) => new(file.Path, "HDF5", new HdfArrays(file).List("", file.Root), file);
}
