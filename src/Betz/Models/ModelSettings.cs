namespace Betz.Models;

/// <summary>The settings of a model that is already built: how to change them, and how to advise a change.</summary>
internal static class ModelSettings
{
    /// <summary>A copy that has learned what the model has, under changed settings that leave its buffers as they are.</summary>
    public static Model Reconfigured(this Model model, IReadOnlyDictionary<string, string> settings)
    {
        if (model.IsInteger && settings.Count > 0)
        {
            throw new InvalidInputException(
                "An integer model's settings are fixed. Change the float model, and quantize it again.");
        }

        var spec = model.Spec;
        var copy = model.Blank(spec with { Options = spec.Kind.Configure(settings, spec.Options) });
        if (copy.Spec.Options.Encoder != spec.Options.Encoder || !copy.Decoder.State.HasLayoutOf(model.Decoder.State))
        {
            throw new InvalidInputException(
                $"Changing {string.Join(", ", settings.Keys)} would change the shape of the trained model. " +
                "Change only settings that size nothing, such as rates, or train a new model.");
        }

        copy.CopyStateFrom(model);
        return copy;
    }

    /// <summary>A setting as advice names it: <c>'rate' (now 3)</c>. It suits the tool, a sweep and the library alike.</summary>
    public static string Cite(this Model model, string key) => $"'{key}' (now {model.Settings[key]})";
}
