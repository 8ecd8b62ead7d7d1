using Betz.Models;
using Betz.Numerics;
using Betz.Studies.Comparisons;
using Assignments = System.Collections.Generic.Dictionary<string, string>;

namespace Betz.Studies.Sweeps;

/// <summary>One decoder of a plan, with every combination of settings to try. <paramref name="Varied"/> are their keys.</summary>
internal sealed record Search(string Name, IReadOnlyList<string> Varied, IReadOnlyList<Contender> Candidates)
{
    private const int MostCandidates = 10_000;

    public static Search Read(PlanNode entry, long seed)
    {
        if (entry.IsObject)
        {
            entry.AllowOnly("decoder", "name", "settings", "grid", "random", "samples");
        }

        var named = entry.IsObject ? entry.Required("decoder") : entry;
        var decoder = named.Text();
        var kind = named.Blame(() => Catalogue.Find(decoder));
        var (constant, grid, random) = (Members("settings"), Members("grid"), Members("random"));
        if (constant.Concat(grid).Concat(random).GroupBy(member => kind.Schema.Find(member.Key)?.Key ?? member.Key)
            .FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw twice.Last().Node.Fault($"This is already set at {twice.First().Node.Place}. Keep one.");
        }

        if (random.Count == 0 && entry["samples"] is { } idle)
        {
            throw idle.Fault("There is nothing to draw. Add \"random\", or leave this out.");
        }

        List<Assignments> combinations = [constant.ToDictionary(pair => pair.Key, pair => Checked(kind, pair.Key, pair.Node))];
        foreach (var (key, node) in grid)
        {
            Cross([.. node.Items().Select(item => new Assignments { [key] = Checked(kind, key, item) })], node);
        }

        if (random.Count > 0)
        {
            var (rng, samples) = (new Rng(seed), entry.Required("samples").Whole(1, MostCandidates));
            var draws = random.ToDictionary(pair => pair.Key, pair => Distribution(kind, pair.Key, pair.Node));
            Cross([.. Enumerable.Range(0, samples).Select(_ => draws.ToDictionary(d => d.Key, d => d.Value(rng)))], entry);
        }

        var name = entry["name"]?.Text() ?? kind.Name;
        var candidates = combinations.Select(settings => new Contender(name, kind, settings));

        // Configuring each also refuses settings that are valid alone but not together.
        return new Search(
            name,
            [.. grid.Concat(random).Select(member => member.Key)],
            entry.Blame(() => candidates.DistinctBy(candidate => string.Join('\n', candidate.AllSettings)).ToList()));

        List<(string Key, PlanNode Node)> Members(string key) => entry[key]?.Members() ?? [];

        void Cross(List<Assignments> choices, PlanNode place) =>
            combinations = combinations.Count * choices.Count > MostCandidates
                ? throw place.Fault($"This makes over {MostCandidates} combinations. Give fewer, or use \"random\" alone.")
                : [.. from own in combinations from choice in choices select new Assignments(own.Concat(choice))];
    }

    public string Describe(Contender candidate) => string.Join(' ', Varied.Select(key => $"{key}={candidate.Settings[key]}"));

    private static string Checked(DecoderKind kind, string key, PlanNode node)
    {
        // A setting is parsed without the decoder's cross-checks, which need the whole combination.
        var text = node.Text();
        return node.Blame(() =>
        {
            if (kind.Schema.Find(key) is { } setting)
            {
                setting.Assign(kind.Defaults with { }, text);
            }
            else
            {
                kind.Configure(new Assignments { [key] = text });
            }

            return text;
        });
    }

    private static Func<Rng, string> Distribution(DecoderKind kind, string key, PlanNode node)
    {
        if (node.IsList)
        {
            var choices = node.Items().ConvertAll(item => Checked(kind, key, item));
            return rng => choices[rng.Next(choices.Count)];
        }

        node.AllowOnly("min", "max", "log");
        var (min, max, log) = (Bound("min"), Bound("max"), node["log"]?.Flag() ?? false);
        if (min > max || (log && min <= 0))
        {
            throw node.Fault("\"min\" must not exceed \"max\", and must be above 0 in a log range.");
        }

        // Whole numbers are rounded down from a range that is one longer, so that both ends get their share.
        var whole = kind.Schema.Find(key)?.ValueIn(kind.Defaults) is not double;
        var top = whole ? max + 1 : max;
        return rng =>
        {
            var value = log ? min * Math.Pow(top / min, rng.NextDouble()) : min + ((top - min) * rng.NextDouble());
            var rounded = whole ? Math.Floor(value) : double.Parse($"{value:G4}", provider: null);
            return $"{Math.Clamp(rounded, min, max)}";
        };

        double Bound(string end)
        {
            Checked(kind, key, node.Required(end));
            return node.Required(end).Number();
        }
    }
}
