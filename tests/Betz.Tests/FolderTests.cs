using System.Text.RegularExpressions;

namespace Betz.Tests;

/// <summary>Reads the sources under <c>src</c>, where each folder is the namespace of its name.</summary>
public partial class FolderTests
{
    [Fact]
    public void No_folder_uses_one_that_uses_it()
    {
        var root = Path.Combine(Paths.Repository, "src");
        List<Source> sources = [.. Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories).Select(path => new Source(
            Path.GetRelativePath(root, Path.GetDirectoryName(path)!).Replace(Path.DirectorySeparatorChar, '.'),
            Path.GetFileName(path),
            File.ReadAllText(path)))];
        Assert.Contains(sources, source => source.Folder == "Betz.Formats.Csv");
        Assert.All(
            sources.Where(source => source.File != "Program.cs"),
            source => Assert.Contains($"namespace {source.Folder};", source.Text, StringComparison.Ordinal));
        var circles = UsesInCircles(sources);
        Assert.True(circles.Count == 0, string.Join('\n', circles));
    }

    [Theory]
    [InlineData("using P.A;", 3)]
    [InlineData("using static P.A.First;", 3)]
    [InlineData("class Third { A.First first; }", 3)]
    [InlineData("class Third { Top top; }", 4)]
    [InlineData("class Third { string text = \"Top\"; } // A.First", 0)]
    public void A_circle_is_found_however_its_last_step_is_written(string code, int steps)
    {
        List<Source> sources =
        [
            new("P", "Top.cs", "using P.A;\ninternal class Top;"),
            new("P.A", "First.cs", "using P.B;\ninternal class First;"),
            new("P.B", "Second.cs", "using P.C;"),
            new("P.C", "Third.cs", code),
        ];
        Assert.Equal(steps, UsesInCircles(sources).Count);
    }

    private static List<string> UsesInCircles(List<Source> sources)
    {
        var types = sources.SelectMany(source => source.Types, (source, type) => (source.Folder, Type: type))
            .ToLookup(declared => declared.Folder, declared => declared.Type);
        var folders = sources.Select(source => source.Folder).ToHashSet();
        var uses = (
            from source in sources
            from folder in folders
            where folder != source.Folder
            let sign = source.SignOfUse(folder, types[folder])
            where sign is not null
            select (From: source.Folder, To: folder, Where: $"{source.File}: {sign}")).DistinctBy(use => (use.From, use.To))
            .ToLookup(use => use.From);
        return [.. uses.SelectMany(own => own).Where(use => Reaches(use.To, use.From, []))
            .Select(use => $"{use.From} uses {use.To} ({use.Where})")];

        bool Reaches(string start, string goal, HashSet<string> seen) =>
            start == goal || (seen.Add(start) && uses[start].Any(use => Reaches(use.To, goal, seen)));
    }

    [GeneratedRegex("""//.*|"(?:[^"\\\n]|\\.)*["]""")]
    private static partial Regex CommentOrString();

    [GeneratedRegex(@"(?m)^(?:public|internal)[\w ]*? (?:class|struct|record(?! struct)|interface|enum) (\w+)")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?:using )?\w+(?:\.\w+)*")]
    private static partial Regex DottedName();

    private sealed record Source(string Folder, string File, string Text)
    {
        private readonly HashSet<string> names =
            [.. DottedName().Matches(CommentOrString().Replace(Text, "")).SelectMany(Readings)];

        public IEnumerable<string> Types => Declaration().Matches(Text).Select(match => match.Groups[1].Value);

        /// <summary>An import, a type behind its folder's name, or the bare name of a type in a folder above.</summary>
        public string? SignOfUse(string folder, IEnumerable<string> types)
        {
            var isAbove = Folder.StartsWith($"{folder}.", StringComparison.Ordinal);
            var prefix = isAbove ? "" : $"{folder.Split('.')[^1]}.";
            return types.Select(type => prefix + type).Prepend($"using {folder}").FirstOrDefault(names.Contains);
        }

        // An import as a whole; of any other name, the first word and each two words running.
        private static IEnumerable<string> Readings(Match name)
        {
            var words = name.Value.Split('.');
            return name.Value.StartsWith("using ", StringComparison.Ordinal)
                ? [name.Value]
                : words.Zip(words.Skip(1), (first, second) => $"{first}.{second}").Append(words[0]);
        }
    }
}
