namespace Betz.Decoders.Integer;

/// <summary>Settings of a float decoder that its integer twin cannot follow.</summary>
internal static class Unsupported
{
    public static void Refuse(string decoder, bool isSet, string key, string supported)
    {
        if (isSet)
        {
            throw new InvalidInputException(
                $"Integer {decoder} does not support this model's '{key}'. Train one with `Set: {key}={supported}`.");
        }
    }
}
