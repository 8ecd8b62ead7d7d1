using Betz.Recordings;

namespace Betz.Cli.Wiring;

internal enum Part
{
    All,
    Test,
    Validation,
    Train,
}

internal static class PartOption
{
    public static ChoiceOption<Part> Create() => new("--part", "The bins to run");

    public static BinRange Of(this Part part, Recording recording) => part switch
    {
        Part.Test => recording.Split.Test,
        Part.Validation => recording.Split.Validation,
        Part.Train => recording.Split.Train,
        _ => new BinRange(0, recording.Bins),
    };
}
