namespace Betz.Recordings;

/// <summary>The bins from <paramref name="Start"/> up to, and not including, <paramref name="End"/>.</summary>
/// <param name="Start">The first bin, counted from 0.</param>
/// <param name="End">The bin after the last.</param>
public readonly record struct BinRange(int Start, int End)
{
    /// <summary>The number of bins.</summary>
    public int Length => End - Start;

    /// <summary>From each start to the next, and from the last to the end.</summary>
    internal static BinRange[] StartingAt(IReadOnlyList<int> starts, int end) =>
        [.. starts.Zip([.. starts.Skip(1), end], (start, next) => new BinRange(start, next))];
}

/// <summary>The three parts of a recording.</summary>
/// <param name="Train">What a model learns from, scaling included.</param>
/// <param name="Validation">What chooses the best pass and any fitted setting.</param>
/// <param name="Test">What is only ever scored.</param>
public sealed record Split(BinRange Train, BinRange Validation, BinRange Test)
{
    /// <summary>Divides bins in time order, in proportion to three shares; each boundary is rounded down.</summary>
    public static Split ByShares(int bins, decimal train, decimal validation, decimal test)
    {
        if (train < 0 || validation < 0 || test < 0 || train + validation + test <= 0)
        {
            throw new InvalidInputException("A split needs three shares, none negative and not all zero, such as 70/15/15.");
        }

        var total = train + validation + test;
        return At((int)(bins * train / total), (int)(bins * (train + validation) / total), bins);
    }

    internal static Split Usual(int bins) => ByShares(bins, 70, 15, 15);

    internal static Split At(int validationStart, int testStart, int bins) =>
        new(new BinRange(0, validationStart), new BinRange(validationStart, testStart), new BinRange(testStart, bins));
}
