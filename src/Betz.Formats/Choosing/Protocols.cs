using Betz.Settings;

namespace Betz.Formats.Choosing;

/// <summary>The published recipes, as the options that they stand for. docs/protocols.md gives each in full.</summary>
internal static class Protocols
{
    public const string Indy = "indy";
    public const string Maze = "mc-maze";
    public const string NeuroBench = "neurobench";
    public const string None = "none";

    /// <summary>Fills in the recipe: what was given comes first, then a protocol that was given, then the model's.</summary>
    public static DataSelection Resolve(DataSelection given, DataSelection? remembered)
    {
        var protocol = given.Protocol?.ToLowerInvariant() ?? remembered?.Protocol;
        if (protocol is not (null or Indy or Maze or NeuroBench or None))
        {
            throw new InvalidInputException(
                $"There is no protocol '{protocol}'. Give `Protocol: {Indy}`, {Maze}, {NeuroBench} or {None}.");
        }

        var fallback = remembered is not null && protocol == remembered.Protocol ? remembered : protocol switch
        {
            Indy => new DataSelection { Bin = Ms(50) },
            Maze => new DataSelection { Bin = Ms(10), Window = Ms(100), Lag = Ms(80) },
            NeuroBench => new DataSelection { Bin = Ms(4) },
            None => (remembered ?? new DataSelection()) with { Split = null },
            _ => new DataSelection(),
        };
        return given with
        {
            Protocol = protocol is None ? null : protocol,
            IsProtocolRecalled = given.Protocol is null && protocol is not null,
            Bin = given.Bin ?? fallback.Bin,
            IsBinAssumed = given.Bin is null && fallback.IsBinAssumed,
            Window = given.Window ?? fallback.Window,
            Lag = given.Lag ?? fallback.Lag,
            Split = given.Split ?? fallback.Split,
        };
    }

    /// <summary>A protocol that was asked for must be met. One that a model remembers gives way, and says so.</summary>
    public static void Unmet(ChosenData data, string need, List<string> notes)
    {
        var lack = $"The protocol {data.Selection.Protocol} needs {need}, which '{data.File.Path}' lacks";
        notes.Add(data.Selection.IsProtocolRecalled
            ? $"{lack}, so this file's bins and split are not the protocol's."
            : throw new InvalidInputException($"{lack}. Use another file, or leave out `Protocol`."));
    }

    private static TimeSpan Ms(int milliseconds) => Duration.FromSeconds(milliseconds / 1000.0);
}
