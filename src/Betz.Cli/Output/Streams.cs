namespace Betz.Cli.Output;

/// <summary>Where the tool writes, and whether a person is watching each stream.</summary>
internal sealed record Streams(TextWriter Output, TextWriter Error, bool OutputIsTerminal = false, bool ErrorIsTerminal = false);
