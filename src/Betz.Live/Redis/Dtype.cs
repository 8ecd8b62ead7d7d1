using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Betz.Live.Redis;

/// <summary>A NumPy type of number, as raw bytes in the machine's order.</summary>
internal abstract class Dtype(string name, int size)
{
    private static readonly Dtype[] All =
    [
        new Of<sbyte>("int8"), new Of<byte>("uint8"), new Of<short>("int16"), new Of<ushort>("uint16"),
        new Of<int>("int32"), new Of<uint>("uint32"), new Of<long>("int64"), new Of<ulong>("uint64"),
        new Of<Half>("float16"), new Of<float>("float32"), new Of<double>("float64"),
    ];

    public string Name => name;

    public int Size => size;

    public static Dtype Parse(string text, string option) => Array.Find(All, type => type.Name == text)
        ?? throw new InvalidInputException(
            $"{option} cannot be '{text}'. It takes {string.Join(", ", All.Select(type => type.Name))}.");

    public abstract void Read(ReadOnlySpan<byte> bytes, Span<float> values);

    /// <summary>Whole types round to the nearest value that they can hold.</summary>
    public abstract void Write(ReadOnlySpan<float> values, Span<byte> bytes);

    private sealed class Of<T>(string name) : Dtype(name, Unsafe.SizeOf<T>())
        where T : unmanaged, INumberBase<T>
    {
        private static readonly bool IsWhole = T.IsZero(T.CreateSaturating(0.5f));

        public override void Read(ReadOnlySpan<byte> bytes, Span<float> values)
        {
            for (var at = 0; at < values.Length; at++)
            {
                values[at] = float.CreateTruncating(MemoryMarshal.Read<T>(bytes[(at * Size)..]));
            }
        }

        public override void Write(ReadOnlySpan<float> values, Span<byte> bytes)
        {
            for (var at = 0; at < values.Length; at++)
            {
                MemoryMarshal.Write(bytes[(at * Size)..], T.CreateSaturating(IsWhole ? MathF.Round(values[at]) : values[at]));
            }
        }
    }
}
