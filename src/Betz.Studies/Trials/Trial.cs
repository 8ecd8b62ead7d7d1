using Betz.Formats;

namespace Betz.Studies.Trials;

/// <summary>One training run, as plain data: all that another process needs to repeat it.</summary>
internal sealed record Trial(
    string File, DataSelection Data, string Decoder, IReadOnlyDictionary<string, string> Settings, long Seed)
{
    public int? Epochs { get; init; }

    public int? Patience { get; init; }

    /// <summary>Whether the result holds the trained model.</summary>
    public bool KeepsModel { get; init; }
}
