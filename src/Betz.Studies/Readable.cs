using Betz.Studies.Statistics;

namespace Betz.Studies;

/// <summary>Numbers as people read them, in the terminal and in reports alike.</summary>
internal static class Readable
{
    public static string Fraction(double value) => double.IsNaN(value) ? "-" : $"{value:F3}";

    public static string MeanAndSem(Sample sample) =>
        sample.Sem > 0 ? $"{Fraction(sample.Mean)} ± {Fraction(sample.Sem)}" : Fraction(sample.Mean);

    /// <summary>A positive amount, to about three digits.</summary>
    public static string Amount(double? value) => value switch
    {
        null or double.NaN => "-",
        < 10 => $"{value:F2}",
        < 100 => $"{value:F1}",
        _ => $"{value:F0}",
    };

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    public static string Bytes(double bytes) => bytes switch
    {
        < 1e3 => $"{bytes:F0} B",
        < 1e6 => $"{bytes / 1e3:F1} kB",
        < 1e9 => $"{bytes / 1e6:F2} MB",
        _ => $"{bytes / 1e9:F2} GB",
    };
}
