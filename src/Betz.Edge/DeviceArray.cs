using Betz.Decoders.Integer;
using Betz.State;

namespace Betz.Edge;

/// <summary>Where one array of a model lies on a device, in a build with or without learning.</summary>
internal sealed class DeviceArray(IntegerBuffer buffer)
{
    private readonly bool startsAtZero = Enumerable.Range(0, (int)buffer.Bytes).All(at => Buffer.GetByte(buffer.Values, at) == 0);

    public bool IsLearningOnly => buffer.IsLearningOnly;

    public bool IsFrozenOnly { get; init; }

    // C has no empty arrays.
    public string Declaration =>
        $"{Qualifier}{CText.TypeOf(buffer.Values)} betz_{buffer.Name}[{Math.Max(1, buffer.Values.Length)}]";

    public string Definition => $"{Declaration} = {(startsAtZero ? "{0}" : CText.Initialiser(buffer.Values))};";

    private string Qualifier =>
        IsConstant(learns: true) ? "const " : IsConstant(learns: false) && !IsLearningOnly ? "BETZ_LEARNED " : "";

    public long RamBytes(bool learns) => IsPresent(learns) && !IsConstant(learns) ? buffer.Bytes : 0;

    /// <summary>Flash also holds the first values of an array in RAM, unless all are zero.</summary>
    public long FlashBytes(bool learns) => IsPresent(learns) && (IsConstant(learns) || !startsAtZero) ? buffer.Bytes : 0;

    private bool IsPresent(bool learns) => learns ? !IsFrozenOnly : !IsLearningOnly;

    private bool IsConstant(bool learns) => buffer.IsConstant || (!learns && buffer.Role == StateRole.Weights);
}
