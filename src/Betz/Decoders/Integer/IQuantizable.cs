namespace Betz.Decoders.Integer;

/// <summary>The options of a float decoder that has an integer twin. The twin is built from the same settings.</summary>
internal interface IQuantizable
{
    /// <summary>Builds the twin with empty buffers, for <see cref="IntegerDecoder.Adopt"/> or a checkpoint to fill.</summary>
    /// <exception cref="InvalidInputException">The twin cannot follow these settings.</exception>
    IntegerDecoder CreateInteger(DecoderContext context);
}
