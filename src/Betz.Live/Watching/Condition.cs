using Betz.Settings;

namespace Betz.Live.Watching;

/// <summary>Something amiss now, as the status names and explains it.</summary>
internal sealed record Condition(string Fault, string Symptom, string Remedy)
{
    public string Remedy { get; } = OptionNames.AsFlags(Remedy);

    public override string ToString() => $"{Symptom} {Remedy}";
}
