using Betz.Encoders;
using Betz.Models;

namespace Betz.Studies.Comparisons;

/// <summary>A decoder with its settings, under the name that it has in a comparison.</summary>
internal sealed record Contender(string Name, DecoderKind Kind, IReadOnlyDictionary<string, string> Settings)
{
    /// <summary>Every setting, defaults included.</summary>
    public IReadOnlyDictionary<string, string> AllSettings => Kind.Describe(Kind.Configure(Settings));

    /// <summary>
    /// Reads a list such as <c>wiener,small=hebbian</c>, and settings with keys such as <c>small.hidden</c>. A key that
    /// starts with a decoder's name goes to every entry of that decoder, unless the entry sets it under its own label.
    /// </summary>
    public static List<Contender> Parse(string list, IReadOnlyDictionary<string, string> settings)
    {
        var entries =
            list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(Entry).ToList();
        if (entries.Count == 0)
        {
            throw new InvalidInputException("`Decoders` names no decoder. Give a list, such as `Decoders: wiener,hebbian`.");
        }

        if (entries.GroupBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InvalidInputException(
                $"`Decoders` has '{twice.Key}' twice. Give each a label of its own, such as small=hebbian,large=hebbian.");
        }

        if (settings.Keys.FirstOrDefault(key => !entries.Any(entry => IsFor(key, entry.Name) || IsFor(key, entry.Kind.Name)))
            is { } stray)
        {
            throw new InvalidInputException(
                $"`Set: {stray}` belongs to none of the decoders. Write DECODER.KEY=VALUE, where DECODER is one of: " +
                $"{string.Join(", ", entries.Select(entry => entry.Name))}.");
        }

        return entries.ConvertAll(entry => entry.With(settings));
    }

    /// <summary>The same contender behind an encoder, unless its own settings name one.</summary>
    public Contender EncodedBy(string encoder)
    {
        var settings = new Dictionary<string, string>(Settings);
        settings.TryAdd(EncoderChoice.Key, encoder);
        Kind.Configure(settings);
        return this with { Settings = settings };
    }

    private static Contender Entry(string text)
    {
        var words = text.Split('=', 2, StringSplitOptions.TrimEntries);
        var kind = Catalogue.Find(words[^1]);
        return new Contender(words is [{ Length: > 0 } label, _] ? label : kind.Name, kind, new Dictionary<string, string>());
    }

    private static bool IsFor(string key, string owner) =>
        key.LastIndexOf('.') is > 0 and var dot && key[..dot].Equals(owner, StringComparison.OrdinalIgnoreCase);

    private Contender With(IReadOnlyDictionary<string, string> settings)
    {
        var own = new Dictionary<string, string>();
        foreach (var (key, value) in new[] { Kind.Name, Name }.SelectMany(
            owner => settings.Where(pair => IsFor(pair.Key, owner))))
        {
            own[key[(key.LastIndexOf('.') + 1)..]] = value;
        }

        // A bad setting is refused now, rather than once in every trial.
        Kind.Configure(own);
        return this with { Settings = own };
    }
}
