using System.Runtime.CompilerServices;
using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>
/// PureHDF follows a file's pointers wherever they lead. Every step of such a walk reads from the file, so this is where
/// a circle is stopped: before the stack runs out, or when one operation has read more than it could need.
/// </summary>
/// <param name="file">The whole file.</param>
/// <param name="headerBytes">What precedes the HDF5 signature. PureHDF misses most lengths, so it finds a copy at 0.</param>
internal sealed class GuardedStream(Stream file, long headerBytes) : Stream
{
    /// <summary>The bytes that the present operation may still read.</summary>
    public long Allowance { get; set; }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; } = file.Length;

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        Allowance -= Math.Max(buffer.Length, 1);
        Damage.Unless(buffer.Length <= Length - Position, "a part of it lies past the end of the file");
        Damage.Unless(Allowance >= 0 && RuntimeHelpers.TryEnsureSufficientExecutionStack(), "its structure runs in a circle");
        Damage.Unless(Position >= 0, "a part of it lies before the start of the file");
        var source = Position < headerBytes ? Position + headerBytes : Position;
        if (file.Position != source)
        {
            file.Position = source;
        }

        file.ReadExactly(buffer);
        Position += buffer.Length;
        return buffer.Length;
    }

    /// <summary>Allocates only what the file can fill.</summary>
    public byte[] ReadBytes(int count)
    {
        Damage.Unless(count >= 0 && count <= Math.Min(Length - Position, Allowance), "a part of it claims an impossible length");
        var bytes = new byte[count];
        ReadExactly(bytes);
        return bytes;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : Length);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
