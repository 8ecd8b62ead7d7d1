using System.CommandLine;
using System.Text.Json;

namespace Betz.Cli.Wiring;

/// <summary>An option that takes the name of one of an enum's members, in lower case.</summary>
internal sealed class ChoiceOption<T> : Option<T>
    where T : struct, Enum
{
    public ChoiceOption(string name, string description)
        : base(name)
    {
        var words = Enum.GetValues<T>().ToDictionary(Word, StringComparer.OrdinalIgnoreCase);
        Description = $"{description} [default: {Word(default)}]";
        HelpName = string.Join('|', words.Keys);
        CustomParser = result =>
        {
            if (!words.TryGetValue(result.Tokens[0].Value, out var choice))
            {
                result.AddError($"{name} cannot be '{result.Tokens[0].Value}'. It takes {string.Join(", ", words.Keys)}.");
            }

            return choice;
        };
    }

    public static string Word(T choice) => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());
}
