using System.Text.RegularExpressions;

namespace Betz.Tests;

/// <summary>Reads the sources under <c>src</c>. A type belongs to the folder of its file, whatever its namespace.</summary>
public partial class FolderTests
{
    private static readonly string Root = Path.Combine(Paths.Repository, "src");

    [Fact]
    public void A_file_has_the_namespace_of_its_folder_unless_its_type_was_released_in_another()
    {
        var released = Directory.EnumerateFiles(Root, "PublicAPI.Shipped.txt", SearchOption.AllDirectories)
            .SelectMany(File.ReadLines)
            .ToHashSet();
        var misplaced = Sources().Where(source => source.File != "Program.cs" && !source.IsInPlace(released));
        Assert.Empty(misplaced.Select(source => $"{source.Folder}: {source.File}"));
    }

    [Theory]
    [InlineData("namespace P.A;\ninternal class Inner;", true)]
    [InlineData("namespace P;\npublic enum Released;", true)]
    [InlineData("namespace P;\npublic class Fresh;", false)]
    [InlineData("namespace P;\ninternal class Inner;", false)]
    [InlineData("namespace P.B;\npublic enum Released;", false)]
    public void Only_a_released_type_keeps_its_namespace(string code, bool isInPlace) =>
        Assert.Equal(isInPlace, new Source("P.A", "Moved.cs", code).IsInPlace(["P.Released"]));

    [Fact]
    public void No_folder_uses_one_that_uses_it()
    {
        var uses = Uses(Sources());
        Assert.Contains(uses, use => use is { From: "Betz.Models", To: "Betz.Decoders" });
        var circles = InCircles(uses);
        Assert.True(circles.Count == 0, string.Join('\n', circles));
    }

    [Theory]
    [InlineData("using P.A;\nclass Own { First first; }", 3)]
    [InlineData("using P.A;\nclass Own { int size = 1.Twice(); }", 3)]
    [InlineData("using P.A;\nclass Own { string text = $\"{First.Name}\"; }", 3)]
    [InlineData("using P.A;\nclass Own { Listener listener; }", 3)]
    [InlineData("using P.A;\n[Mark] class Own;", 3)]
    [InlineData("using static P.A.First;", 3)]
    [InlineData("class Own { A.First first; }", 3)]
    [InlineData("class Own { Top top; }", 4)]
    [InlineData("class Own { MovedUp moved; }", 2)]
    [InlineData("using P.A;\nclass Own { MovedDown moved; }", 0)]
    [InlineData("class Own { int First; }", 0)]
    [InlineData("class Own { string text = \"Top\"; } // A.First", 0)]
    public void A_circle_is_found_however_its_last_step_is_written(string code, int steps)
    {
        List<Source> sources =
        [
            new("P", "Top.cs", "using P.A;\nnamespace P;\ninternal class Top(First first);"),
            new("P.A", "First.cs", "using P.B;\nnamespace P.A;\ninternal class First(Second second);"),
            new("P.A", "Numbers.cs", "namespace P.A;\ninternal static class Numbers { static int Twice(this int n); }"),
            new("P.A", "Listener.cs", "namespace P.A;\ninternal delegate void Listener(int bin);"),
            new("P.A", "MarkAttribute.cs", "namespace P.A;\ninternal class MarkAttribute;"),
            new("P.B", "Second.cs", "using P.C;\nnamespace P.B;\ninternal class Second(Third third);"),
            new("P.B", "MovedUp.cs", "namespace P;\npublic enum MovedUp;"),
            new("P.C", "MovedDown.cs", "namespace P.A;\npublic enum MovedDown;"),
            new("P.C", "Third.cs", "namespace P.C;\ninternal class Third;"),
            new("P.C", "Own.cs", $"namespace P.C;\n{code}"),
        ];
        Assert.Equal(steps, InCircles(Uses(sources)).Count);
    }

    private static List<Source> Sources() =>
    [
        .. Directory.EnumerateFiles(Root, "*.cs", SearchOption.AllDirectories).Select(path => new Source(
            Path.GetRelativePath(Root, Path.GetDirectoryName(path)!).Replace(Path.DirectorySeparatorChar, '.'),
            Path.GetFileName(path),
            File.ReadAllText(path))),
    ];

    private static List<Use> Uses(List<Source> sources)
    {
        var uses =
            from user in sources
            from owner in sources
            where owner.Folder != user.Folder
            let sign = user.SignOfUse(owner)
            where sign is not null
            select new Use(user.Folder, owner.Folder, $"{user.File}: {sign}");
        return [.. uses.DistinctBy(use => (use.From, use.To))];
    }

    private static List<string> InCircles(List<Use> uses)
    {
        var byFolder = uses.ToLookup(use => use.From);
        var closing = uses.Where(use => Reaches(use.To, use.From, []));
        return [.. closing.Select(use => $"{use.From} uses {use.To} ({use.Where})")];

        bool Reaches(string start, string goal, HashSet<string> seen) =>
            start == goal || (seen.Add(start) && byFolder[start].Any(use => Reaches(use.To, goal, seen)));
    }

    [GeneratedRegex("""//.*|'\\?["]'|\$?"(?:[^"\\\n]|\\.)*["]""")]
    private static partial Regex CommentOrString();

    [GeneratedRegex(@"\{([^{}]*)")]
    private static partial Regex Interpolation();

    [GeneratedRegex(@"(?m)^namespace ([\w.]+);")]
    private static partial Regex NamespaceLine();

    [GeneratedRegex(@"(?m)^using ([\w.]+);")]
    private static partial Regex UsingLine();

    [GeneratedRegex(
        @"(?m)^(?:public|internal)[\w ]*? (?:class|struct|record(?! struct)|interface|enum|delegate \S+) (\w+?)(?:Attribute)?\b")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(\w+)(?:<\w+>)?\(\s*this ")]
    private static partial Regex ExtensionMethod();

    [GeneratedRegex(@"\.?\w+(?:\.\w+)*")]
    private static partial Regex DottedName();

    private sealed record Use(string From, string To, string Where);

    private sealed class Source
    {
        private readonly string space;
        private readonly string[] types;
        private readonly string[] extensions;
        private readonly string[] imports;
        private readonly HashSet<string> names;

        public Source(string folder, string file, string text)
        {
            Folder = folder;
            File = file;
            var code = CommentOrString().Replace(text, CodeWithin);
            space = Captures(NamespaceLine(), code).FirstOrDefault("");
            types = Captures(Declaration(), code);
            extensions = Captures(ExtensionMethod(), code);
            imports = Captures(UsingLine(), code);
            names = [.. DottedName().Matches(code).SelectMany(Readings)];
        }

        public string Folder { get; }

        public string File { get; }

        public bool IsInPlace(HashSet<string> released) =>
            space == Folder || types.Any(type => released.Contains($"{space}.{type}"));

        /// <summary>A type behind its namespace; or, where that is in scope, a bare type or an extension method.</summary>
        public string? SignOfUse(Source owner)
        {
            var lastWord = owner.space.Split('.')[^1];
            var signs = owner.types.Select(type => $"{lastWord}.{type}");
            var isEnclosing = $"{space}.".StartsWith($"{owner.space}.", StringComparison.Ordinal);
            if (isEnclosing || imports.Contains(owner.space))
            {
                signs = signs.Concat(owner.types).Concat(owner.extensions.Select(method => $".{method}"));
            }

            return signs.FirstOrDefault(names.Contains);
        }

        private static string[] Captures(Regex pattern, string code) =>
            [.. pattern.Matches(code).Select(match => match.Groups[1].Value)];

        private static string CodeWithin(Match text) =>
            text.Value[0] == '$' ? string.Join(' ', Captures(Interpolation(), text.Value)) : "";

        // The first word; and each later word, both after its dot alone and after the word before it.
        private static IEnumerable<string> Readings(Match name)
        {
            var words = name.Value.Split('.');
            var members = words.Skip(1).Select(word => $".{word}");
            return [words[0], .. members, .. words.Zip(members, string.Concat)];
        }
    }
}
