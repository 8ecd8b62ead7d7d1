using System.Globalization;

namespace Betz.Cli.Tests.Native;

public class CLibraryTests
{
    [FactNeeding(Need.Native)]
    public void A_C_program_learns_and_its_mistakes_are_refused()
    {
        using var folder = new ScratchFolder();
        var library = Directory.GetDirectories(Path.Combine(Needs.PythonSite, "betz", "lib")).Order().First();
        var source = Path.Combine(Paths.Repository, "tests", "Betz.Cli.Tests", "Native", "caller.c");
        var compiled = ChildProcess.Run(
            "clang", "-std=c99", "-Wall", "-Wextra", "-Werror", source, $"-I{library}", $"-L{library}", "-lbetz",
            $"-Wl,-rpath,{library}", "-o", folder["caller"]);
        Assert.True(compiled.ExitCode == 0, compiled.Error);

        var outcome = ChildProcess.Run(folder["caller"], folder["m.betz"]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        var prediction = new float[1];
        Models.Model.Load(folder["m.betz"]).Predict([1, 0, 2], prediction);
        Assert.Equal(prediction[0], float.Parse(outcome.Output, CultureInfo.InvariantCulture), 1e-4);
        Assert.InRange(prediction[0], 0.3, 0.7);
    }
}
