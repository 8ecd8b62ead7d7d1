using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Betz.Numerics;

namespace Betz.State;

/// <summary>A number type under its safetensors name.</summary>
internal readonly record struct ElementType(string Name, int Size)
{
    public static ElementType Of<T>()
        where T : unmanaged => new(
            default(T) switch
            {
                float => "F32",
                double => "F64",
                sbyte => "I8",
                byte => "U8",
                short => "I16",
                int => "I32",
                uint => "U32",
                long => "I64",
                ulong => "U64",
                _ => throw new NotSupportedException($"State cannot hold values of type {typeof(T).Name}."),
            },
            Unsafe.SizeOf<T>());

    public bool AllFinite(ReadOnlySpan<byte> bytes) => bytes.IsEmpty || Name switch
    {
        "F32" => Finite.All(MemoryMarshal.Cast<byte, float>(bytes)),
        "F64" => TensorPrimitives.IsFiniteAll(MemoryMarshal.Cast<byte, double>(bytes)),
        _ => true,
    };
}
