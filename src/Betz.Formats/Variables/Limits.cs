namespace Betz.Formats.Variables;

/// <summary>What a file may claim. Readers check these before they allocate; docs/data.md lists them.</summary>
internal static class Limits
{
    public const int Dimensions = 32;
    public const int Nesting = 32;
    public const int Members = 2_000_000;
    public const int NameBytes = 512;
    public const int Columns = 1_000_000;

    /// <summary>Units that are told apart by a text label, or by their row in a padded matrix.</summary>
    public const int Labels = 20_000;

    /// <summary>The type of a column that has more, so that every message about it names the limit.</summary>
    public const string TooManyLabels = "text over the limit of 20,000 labels";
    public const int VariableBytes = 2_000_000_000;
    public const int SelectedValues = 1_000_000_000;
    public const int Chunks = 10_000_000;

    /// <summary>Two spikes far apart ask for any number of bins; this is 28 hours of 1 ms.</summary>
    public const int BinsOfSpikes = 100_000_000;

    /// <summary>A sparse matrix's rows cost no bytes in its file, so nothing else bounds the work that they ask for.</summary>
    public const int SparseRows = 100_000_000;
    public const long SparseValues = 10_000_000_000;

    /// <summary>No deflate stream expands further than this, so a larger claim is damage.</summary>
    public const int DeflateRatio = 1032;

    /// <summary>The number of elements in a shape; it saturates where it would overflow.</summary>
    public static long Product(IEnumerable<int> shape) =>
        shape.Aggregate(1L, (product, length) => long.CreateSaturating((Int128)product * length));

    public static byte[] ReadBytes(Stream stream, long length)
    {
        Check(length, VariableBytes, "bytes in one variable");
        var bytes = GC.AllocateUninitializedArray<byte>((int)length);
        stream.ReadExactly(bytes);
        return bytes;
    }

    public static void Check(long amount, long limit, string what)
    {
        if (amount > limit)
        {
            throw new InvalidDataException($"it claims {amount:N0} {what}, and the limit is {limit:N0}");
        }
    }
}
