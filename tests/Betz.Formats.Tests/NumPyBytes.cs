using System.IO.Compression;
using System.Text;

namespace Betz.Formats.Tests;

internal static class NumPyBytes
{
    /// <summary>A .npy array of doubles in C order whose element at (row, column) is 100 row + column.</summary>
    public static byte[] Grid(int rows, int columns) => Array(
        $"{rows}, {columns}", [.. Enumerable.Range(0, rows * columns).Select(at => (100.0 * (at / columns)) + (at % columns))]);

    public static byte[] Array(string shape, params double[] values)
    {
        var header = Encoding.ASCII.GetBytes($"{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}\n");
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. values.SelectMany(BitConverter.GetBytes)];
    }

    public static byte[] Archive(params (string Name, byte[] Array)[] arrays)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, array) in arrays)
            {
                var entry = archive.CreateEntry($"{name}.npy");
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var content = entry.Open();
                content.Write(array);
            }
        }

        return bytes.ToArray();
    }
}
