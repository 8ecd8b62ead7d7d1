using System.IO.Compression;
using System.Text;

namespace Betz.Formats.Tests;

/// <summary>Writes little-endian MAT v5 files, including ones that MATLAB would refuse to.</summary>
internal static class MatBytes
{
    public static byte[] File(params byte[][] variables) =>
        [.. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)), 0, 1, .. "IM"u8, .. variables.SelectMany(v => v)];

    public static byte[] Doubles(string name, int[] shape, params double[] values) => Array(6, name, shape, Numbers(values));

    public static byte[] Cell(string name, int[] shape, params byte[][] cells) => Array(1, name, shape, cells);

    public static byte[] Struct(string name, int[] shape, string[] fields, params byte[][] values) => Array(2, name, shape,
        [Integers(8), Element(1, Encoding.ASCII.GetBytes(string.Concat(fields.Select(f => f.PadRight(8, '\0'))))), .. values]);

    public static byte[] Sparse(string name, int[] shape, int[] rows, int[] starts, double[] values) =>
        Array(5, name, shape, Integers(rows), Integers(starts), Numbers(values));

    public static byte[] Array(int matClass, string name, int[] shape, params byte[][] body) => Element(14,
    [
        .. Element(6, [.. BitConverter.GetBytes((long)matClass)]), .. Integers(shape),
        .. Element(1, Encoding.ASCII.GetBytes(name)), .. body.SelectMany(part => part),
    ]);

    public static byte[] Compressed(byte[] variable)
    {
        using var packed = new MemoryStream();
        using (var deflater = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            deflater.Write(variable);
        }

        return [.. BitConverter.GetBytes(15), .. BitConverter.GetBytes((int)packed.Length), .. packed.ToArray()];
    }

    private static byte[] Numbers(double[] values) => Element(9, [.. values.SelectMany(BitConverter.GetBytes)]);

    private static byte[] Integers(params int[] values) => Element(5, [.. values.SelectMany(BitConverter.GetBytes)]);

    private static byte[] Element(int type, byte[] data) =>
        [.. BitConverter.GetBytes(type), .. BitConverter.GetBytes(data.Length), .. data, .. new byte[-data.Length & 7]];
}
