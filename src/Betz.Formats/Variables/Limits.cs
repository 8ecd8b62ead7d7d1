namespace Betz.Formats.Variables;

/// <summary>What a file may claim. Readers check these before they allocate; docs/data.md lists them.</summary>
internal static class Limits
{
    public const int Dimensions = 32;
    public const int Nesting = 32;
    public const int Members = 2_000_000;
    public const int Columns = 1_000_000;
    public const int VariableBytes = 2_000_000_000;
    public const int SelectedValues = 1_000_000_000;

    /// <summary>No deflate stream expands further than this, so a larger claim is damage.</summary>
    public const int DeflateRatio = 1032;

    /// <summary>The number of elements in a shape; it saturates where it would overflow.</summary>
    public static long Product(IEnumerable<int> shape) =>
        shape.Aggregate(1L, (product, length) => long.CreateSaturating((Int128)product * length));

    public static void Check(long amount, long limit, string what)
    {
        if (amount > limit)
        {
            throw new InvalidDataException($"it claims {amount:N0} {what}, and the limit is {limit:N0}");
        }
    }
}
