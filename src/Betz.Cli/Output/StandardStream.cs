using Betz.Storage;

namespace Betz.Cli.Output;

/// <summary>Standard output or error, which remembers that a write failed.</summary>
/// <param name="inner">The console's stream.</param>
/// <param name="name">What a message calls it.</param>
/// <param name="isVital">Whether a failure ends the command. Work can do without remarks, but not without results.</param>
internal sealed class StandardStream(Stream inner, string name, bool isVital) : Stream
{
    private volatile InvalidInputException? failure;

    /// <summary>The first failure, even if later writes succeeded.</summary>
    public InvalidInputException? Failure => failure;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            inner.Write(buffer);
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            failure ??= DiskFault.Refusal(name, error);
            if (isVital)
            {
                throw failure;
            }
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => inner.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
