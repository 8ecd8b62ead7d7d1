using System.Runtime.CompilerServices;

namespace Betz.Numerics;

/// <summary>
/// A tally of the work done on synapses, kept by the loops that do it. An operand of zero costs nothing, as on event-driven
/// hardware; an access is one read or write of a matrix entry. Updates of single neurons are not counted.
/// </summary>
internal sealed class Work
{
    // Lets the kernels pass by on one plain load while no thread counts, which is nearly always.
    private static int openScopes;

    [ThreadStatic]
    private static Work? current;

    public long Macs { get; private set; }

    public long Acs { get; private set; }

    public long Accesses { get; private set; }

    /// <summary>Whether this thread's work is being counted; worth asking only when finding the figures takes time.</summary>
    public static bool IsCounted
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => openScopes > 0 && current is not null;
    }

    /// <summary>Reports multiply-accumulates, accumulates and memory accesses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(long macs, long acs, long accesses)
    {
        if (IsCounted)
        {
            current!.Macs += macs;
            current.Acs += acs;
            current.Accesses += accesses;
        }
    }

    /// <summary>Reports so many terms for each non-zero factor: accumulates if all the factors are ±1.</summary>
    public static void AddTerms(ReadOnlySpan<float> factors, int termsEach, int accessesPerTerm)
    {
        var (active, onlyUnits) = Survey(factors);
        var terms = (long)active * termsEach;
        Add(onlyUnits ? 0 : terms, onlyUnits ? terms : 0, terms * accessesPerTerm);
    }

    /// <summary>How many values are not zero, and whether all of those are 1 or −1.</summary>
    public static (int Active, bool OnlyUnits) Survey(ReadOnlySpan<float> values)
    {
        var (active, onlyUnits) = (0, true);
        foreach (var value in values)
        {
            active += value != 0 ? 1 : 0;
            onlyUnits &= value is 0 or 1 or -1;
        }

        return (active, onlyUnits);
    }

    /// <summary>Counts this thread's work into this tally until the scope is disposed.</summary>
    public Scope Count() => new(this);

    /// <summary>The default counts nothing.</summary>
    public readonly ref struct Scope
    {
        private readonly Work? outer;
        private readonly bool isOpen;

        public Scope(Work tally)
        {
            outer = current;
            current = tally;
            isOpen = true;
            Interlocked.Increment(ref openScopes);
        }

        public void Dispose()
        {
            if (isOpen)
            {
                current = outer;
                Interlocked.Decrement(ref openScopes);
            }
        }
    }
}
