using Betz.Decoders;

namespace Betz.Models;

/// <summary>All that it takes to build a model again, apart from the values in its buffers.</summary>
internal sealed record ModelSpec(
    DecoderKind Kind, DecoderOptions Options, int Channels, int Outputs, double BinSeconds, long Seed)
{
    public const int MostChannels = 1_000_000;
    public const int MostOutputs = 10_000;

    public void Validate()
    {
        if (Channels is < 1 or > MostChannels || Outputs is < 1 or > MostOutputs)
        {
            throw new InvalidInputException(
                $"A model takes 1 to {MostChannels} channels and 1 to {MostOutputs} outputs, not {Channels} and {Outputs}.");
        }

        if (BinSeconds is not (>= 1e-6 and <= 1e9))
        {
            throw new InvalidInputException("The bin width must be a time of at least 1us, such as 50ms.");
        }
    }
}
