using Betz.Decoders;
using Betz.Decoders.Integer;

namespace Betz.Models;

/// <summary>The integer twins of decoders. They are not in the catalogue, since only a trained model can make one.</summary>
internal static class IntegerModel
{
    private const string Suffix = "-int";

    public static IEnumerable<DecoderKind> Families => Catalogue.All.Where(kind => kind.Defaults is IQuantizable);

    /// <summary>The kind with a name such as <c>cascade-int</c>, or null.</summary>
    public static DecoderKind? Find(string name) =>
        Families.Select(KindOf).FirstOrDefault(kind => kind.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>The float kind behind an integer one; any other kind itself.</summary>
    public static DecoderKind FamilyOf(DecoderKind kind) =>
        kind.Defaults.IsInteger ? Catalogue.Find(kind.Name[..^Suffix.Length]) : kind;

    /// <exception cref="InvalidInputException">The model has no integer twin.</exception>
    public static void RequireTwin(ModelSpec spec)
    {
        if (spec.Options.IsInteger)
        {
            throw new InvalidInputException("This is an integer model already. Give the float model that it was made from.");
        }

        if (spec.Options is not IQuantizable)
        {
            throw new InvalidInputException(
                $"The decoder '{spec.Kind.Name}' has no integer form. " +
                $"Train one of: {string.Join(", ", Families.Select(kind => kind.Name))}.");
        }

        if (spec.Options.Encoder is not null)
        {
            throw new InvalidInputException(
                "Encoders work in floating point, so a model with one has no integer form. Train on counts, with no encoder.");
        }
    }

    /// <summary>The twin of a trained model, which is left as it is. The calibration data has that model's scaling.</summary>
    public static Model Of(Model trained, IReadOnlyList<Stretch> calibration)
    {
        RequireTwin(trained.Spec);
        var spec = trained.Spec;
        var model = trained.Blank(spec with { Kind = KindOf(spec.Kind), Options = spec.Options with { IsInteger = true } });
        var decoder = (IntegerDecoder)model.Decoder;
        model.CopyScalingFrom(trained);
        trained.InputScaler.CopyTo(decoder.Input);
        decoder.Adopt(trained.Clone().Decoder, calibration);
        model.Reset();
        return model;
    }

    private static DecoderKind KindOf(DecoderKind family) => family with
    {
        Name = family.Name + Suffix,
        Defaults = family.Defaults with { IsInteger = true },
        Presets = family.Presets.ToDictionary(preset => preset.Key, preset => preset.Value with { IsInteger = true }),
    };
}
