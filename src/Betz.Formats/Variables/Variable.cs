using Betz.Recordings;

namespace Betz.Formats.Variables;

/// <summary>Something named in a file, whatever its format. Values are read when they are first asked for.</summary>
/// <param name="Name">The whole name, as a user would type it: <c>session.spikes</c>.</param>
/// <param name="Type">The type, in the format's own words.</param>
/// <param name="Shape">The length of each axis.</param>
internal abstract record Variable(string Name, string Type, int[] Shape)
{
    public long Count => Limits.Product(Shape);

    public string ShapeText => Shape.Length == 0 ? "scalar" : string.Join(" x ", Shape);

    /// <summary>The axes that are not of length 1.</summary>
    public int[] LongAxes => [.. Shape.Where(length => length != 1)];

    /// <summary>Whether its format says that it is neither inputs nor targets, so that it is used only by name.</summary>
    public bool IsDetail { get; init; }

    /// <summary>For a table's column with a few different words in it: each row's cell as text, or empty.</summary>
    public Func<string[]>? Labels { get; init; }
}

internal sealed record NumericVariable(string Name, string Type, int[] Shape, Lazy<NumericArray> Values)
    : Variable(Name, Type, Shape)
{
    /// <summary>The times along its first axis, where the format ties the two together.</summary>
    public NumericVariable? Clock { get; init; }

    /// <summary>Whether it is a clock whose format fixes the unit.</summary>
    public bool IsInSeconds { get; init; }

    /// <summary>For a clock written as text, the date in ticks from which its seconds count; 0 if it has no dates.</summary>
    public long? OriginTicks { get; init; }

    /// <summary>Set where the file's layout says that these are the times of all units' spikes.</summary>
    public SpikeFacts? Spikes { get; init; }
}

internal sealed record TextVariable(string Name, string Type, int[] Shape, Lazy<string> Text) : Variable(Name, Type, Shape);

/// <summary>An array of variables, listed with the first axis changing fastest.</summary>
internal sealed record CellVariable(string Name, string Type, int[] Shape, Lazy<IReadOnlyList<Variable>> Cells)
    : Variable(Name, Type, Shape)
{
    /// <summary>One for each entry, where the format says that the entries are the spike times of units.</summary>
    public Lazy<IReadOnlyList<UnitFacts>>? Units { get; init; }
}

/// <summary>What a file says about a unit; null where it says nothing.</summary>
internal sealed record UnitFacts(string? Area, int? Electrode, Intervals? Observed)
{
    public string? Id { get; init; }
}

/// <summary>A struct, or any other holder of named members.</summary>
internal sealed record GroupVariable(string Name, string Type, int[] Shape, IReadOnlyList<Variable> Members)
    : Variable(Name, Type, Shape);

/// <summary>Listed by name and type, so that it explains itself and blocks nothing else.</summary>
internal sealed record UnsupportedVariable(string Name, string Type, int[] Shape) : Variable(Name, Type, Shape);
