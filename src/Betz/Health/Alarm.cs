namespace Betz.Health;

/// <summary>Goes off when readings stay beyond a limit for some windows running: above it for sign 1, below it for −1.</summary>
internal sealed class Alarm(HealthFaults fault, double limit, int sign, int windows)
{
    private readonly double[] recent = [.. Enumerable.Repeat(double.NaN, windows)];
    private int next;

    public HealthFaults Fault => fault;

    public HealthFaults Active { get; private set; }

    /// <summary>When it first went off; 0 if it never has.</summary>
    public long FirstBin { get; private set; }

    public Reading First { get; private set; }

    /// <summary>When it was last found to be on; 0 if it never was.</summary>
    public long LatestBin { get; private set; }

    public Reading Latest { get; private set; }

    /// <summary>The worst level that was held for long enough.</summary>
    public double Worst { get; private set; } = double.NaN;

    public void Judge(Reading reading, long bin)
    {
        recent[next] = sign * reading.Value;
        next = (next + 1) % windows;
        var held = double.PositiveInfinity;
        foreach (var level in recent)
        {
            held = Math.Min(held, level);
        }

        Worst = sign * double.MaxNumber(sign * Worst, held);
        Active = held > sign * limit ? fault : HealthFaults.None;
        if (Active == HealthFaults.None)
        {
            return;
        }

        (LatestBin, Latest) = (bin, reading);
        if (FirstBin == 0)
        {
            (FirstBin, First) = (bin, reading);
        }
    }
}
