using System.CommandLine;
using Betz.Simulation.Month;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Wiring;

/// <summary>The options of <c>simulate</c> that only the month takes.</summary>
internal sealed class MonthOptions
{
    private readonly Option<string> adapt =
        Text("--adapt", "cursor|targets|inputs", "What the model learns from during the month [default: cursor]");
    private readonly Option<bool> goals = Flag("--goals", "With --adapt cursor, tell the model each goal too");

    public Option[] All => [adapt, goals];

    public TeacherKind Teacher(ParseResult parsed)
    {
        var word = parsed.GetValue(adapt) ?? "cursor";
        var teacher = word.ToLowerInvariant() switch
        {
            "cursor" => TeacherKind.Cursor,
            "targets" => TeacherKind.Targets,
            "inputs" => TeacherKind.Inputs,
            _ => throw new InvalidInputException($"--adapt cannot be '{word}' here. It takes cursor, targets, inputs."),
        };
        if (!parsed.GetValue(goals))
        {
            return teacher;
        }

        return teacher == TeacherKind.Cursor
            ? TeacherKind.Goals
            : throw new InvalidInputException($"--goals has no effect with --adapt {word}. Leave it out, or use --adapt cursor.");
    }
}
