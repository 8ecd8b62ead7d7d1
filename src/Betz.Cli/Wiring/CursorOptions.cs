using System.CommandLine;
using Betz.Evaluation;
using Betz.Formats;
using Betz.Teaching;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Wiring;

/// <summary>The options that go with <c>--adapt cursor</c>.</summary>
internal sealed class CursorOptions
{
    private readonly Option<string> cursor =
        Text("--cursor", "NAMES", "With --adapt cursor: the variable or columns with its position [default: cursor*]");

    private readonly Option<string> goal = Text("--goal", "NAMES", "The same for its goal; without it, goals are inferred");

    public Option<string> Workspace { get; } =
        Text("--workspace", "LOWS,HIGHS", "With --adapt cursor: the screen's corners in the cursor's units, as =0,0,1920,1080");

    public Option[] OfFiles => [Workspace, cursor, goal];

    public IReadOnlyList<double>? ReadWorkspace(ParseResult parsed, Adaptation adaptation)
    {
        if (adaptation != Adaptation.Cursor && OfFiles.FirstOrDefault(own => parsed.GetResult(own) is not null) is { } stray)
        {
            throw new InvalidInputException($"{stray.Name} has no effect without --adapt cursor. Add that, or leave it out.");
        }

        return parsed.GetValue(Workspace) is { } corners ? Screen.Corners(corners) : null;
    }

    public DataSelection Extend(DataSelection selection, ParseResult parsed, Adaptation adaptation) =>
        adaptation != Adaptation.Cursor ? selection : selection with
        {
            Cursor = parsed.GetValue(cursor) ?? DataSelection.UsualCursor,
            Goal = parsed.GetValue(goal),
        };
}
