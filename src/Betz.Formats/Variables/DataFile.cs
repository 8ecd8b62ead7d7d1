using Betz.Recordings;

namespace Betz.Formats.Variables;

/// <summary>An open file as a list of variables. All that chooses data works on this, and knows no format.</summary>
internal sealed class DataFile(string path, string format, IEnumerable<Variable> variables, IDisposable source) : IDisposable
{
    public string Path { get; } = path;

    public string Format { get; } = format;

    /// <summary>Whether the variables are the columns of one table, which belong together and have positions.</summary>
    public bool IsTable { get; init; }

    /// <summary>Whether it is a server's log whose last row was cut off, and is left out.</summary>
    public bool HasCutRow { get; init; }

    /// <summary>What its reader assumed or doubts, for the user; a reader may add more as values are read.</summary>
    public List<string> Notes { get; init; } = [];

    /// <summary>Whether a table's first row, which is read as data, could as well number its columns from 0.</summary>
    public bool MayLackHeader { get; init; }

    /// <summary>The samples in each trial, where a layout has joined trials in time.</summary>
    public IReadOnlyList<int> TrialLengths { get; private init; } = [];

    /// <summary>The variables in the file's order, with each group replaced by its members.</summary>
    public IReadOnlyList<Variable> Variables { get; } = [.. variables.SelectMany(Leaves)];

    /// <summary>Finds a variable, or an entry of a cell such as <c>trials{2}</c>. Letter case matters only in a tie.</summary>
    public Variable? Find(string name) => Find(Variables, name) ?? (IsTable ? null : FindPath(name.Trim('/')))
        ?? Stored?.Find(name);

    /// <summary>The file as it was before a layout presented it, in which its own names are still found.</summary>
    private DataFile? Stored { get; init; }

    /// <summary>The same open file with each variable changed.</summary>
    public DataFile Presenting(Func<Variable, Variable> change, IReadOnlyList<int>? trialLengths = null) =>
        new(Path, Format, Variables.Select(change), this)
        {
            IsTable = IsTable,
            HasCutRow = HasCutRow,
            Notes = Notes,
            TrialLengths = trialLengths ?? TrialLengths,
            Stored = this,
        };

    /// <summary>The stretches of so many samples that have no break between trials in them.</summary>
    public List<BinRange> Runs(int samples)
    {
        List<BinRange> runs = [];
        foreach (var length in TrialLengths.Sum() == samples ? TrialLengths.Where(length => length > 0) : [])
        {
            var start = runs.Count == 0 ? 0 : runs[^1].End;
            runs.Add(new BinRange(start, start + length));
        }

        return runs.Count > 0 ? runs : [new BinRange(0, samples)];
    }

    public void Dispose() => source.Dispose();

    private static Variable? Find(IReadOnlyList<Variable> among, string name)
    {
        if (among.FirstOrDefault(variable => variable.Name == name) is { } exact)
        {
            return exact;
        }

        var holder = among.OfType<CellVariable>()
            .FirstOrDefault(cell => name.StartsWith(cell.Name + "{", StringComparison.Ordinal));
        return holder is not null
            ? Find([.. holder.Cells.Value.SelectMany(Leaves)], name)
            : among.Where(v => v.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList() is [var only] ? only : null;
    }

    /// <summary>An HDF5 path as other tools write it, or just the end of one where that is unique.</summary>
    private Variable? FindPath(string name) =>
        Find(Variables, name) ?? Find(Variables, name.Replace('/', '.')) ?? Find(Variables, $"{name}/spike_times")
        ?? (name.EndsWith("/data", StringComparison.Ordinal) ? Find(Variables, name[..^"/data".Length]) : null)
        ?? Likeliest([.. Variables.Where(v => v.Name.EndsWith($"/{name}", StringComparison.Ordinal))]);

    /// <summary>A second link to a series ends as the first does, and is a detail.</summary>
    private static Variable? Likeliest(List<Variable> matches) =>
        (matches.Count > 1 ? matches.FindAll(match => !match.IsDetail) : matches) is [var only] ? only : null;

    private static IEnumerable<Variable> Leaves(Variable variable) =>
        variable is GroupVariable { Members.Count: > 0 } group ? group.Members.SelectMany(Leaves) : [variable];
}
