using System.Text.Json;

namespace Betz.Settings;

/// <summary>The members of an enum as messages spell them.</summary>
internal static class Names<T>
    where T : struct, Enum
{
    private static readonly Dictionary<T, string> Words =
        Enum.GetValues<T>().ToDictionary(value => value, value => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString()));

    public static IEnumerable<string> All => Words.Values;

    public static string Of(T value) => Words[value];

    public static T? Find(string? word) => Words.Where(pair => pair.Value == word).Select(pair => (T?)pair.Key).FirstOrDefault();
}
