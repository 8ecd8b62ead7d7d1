using Betz.Running;

namespace Betz.Cli.Wiring;

internal static class GuardOption
{
    public static ChoiceOption<Guard> Create() =>
        new("--guard", "On a fault: stop learning, also hold the output at zero, or do neither");
}
