using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Tests.Models;

public class InputTrackingTests
{
    private static readonly Recording Day = Simulated.Recording(10_000);

    [Theory]
    [InlineData("wiener")]
    [InlineData("hebbian hidden=48,24")]
    public void It_undoes_changed_gains_and_offsets_without_labels(string decoder)
    {
        var (model, later) = (Trained(decoder), Day.Changed((_, c, count) => c % 3 == 0 ? (2 * count) + 2 : count / 2));
        var usual = R2(model, Day, Adaptation.None);
        Assert.True(R2(model, later, Adaptation.None) < usual - 0.2);
        Assert.InRange(R2(model, later, Adaptation.Inputs), usual - 0.07, 1);
    }

    [Theory]
    [InlineData(Adaptation.Inputs)]
    [InlineData(Adaptation.Targets)]
    public void Five_minutes_of_silence_leave_no_mark(Adaptation adaptation)
    {
        var model = Trained("cascade preset=small");
        var interrupted = Day.Changed((bin, _, count) => bin is > 2000 and < 8000 ? 0 : count);
        var afterwards = new EvaluationOptions
        {
            Adaptation = adaptation,
            Part = new BinRange(0, 8400),
            Skip = TimeSpan.FromSeconds(402),
        };
        var undisturbed = Evaluator.Evaluate(model, Day, afterwards).Score.R2;
        Assert.Equal(undisturbed, Evaluator.Evaluate(model, interrupted, afterwards).Score.R2, 0.05);
    }

    [Fact]
    public void Dead_channels_count_as_missing_and_are_trusted_again_when_they_return()
    {
        var model = Trained("wiener");
        var dead = Day.Changed((bin, c, count) => c < 4 && bin < 9000 ? 0 : count);
        var missing = model.Clone().Steps(Day.Changed((_, c, count) => c < 4 ? float.NaN : count), 0, 10_000);
        var usual = model.Clone().Steps(Day, 0, 10_000);
        model.TracksInputs = true;
        var tracked = model.Steps(dead, 0, 10_000);
        Assert.InRange(Gap(tracked[16_000..18_000], missing[16_000..18_000]), 0, 0.2);
        Assert.InRange(Gap(tracked[18_040..18_400], usual[18_040..18_400]), 0, 0.2);

        static double Gap(float[] a, float[] b) => a.Zip(b, (x, y) => Math.Abs(x - y)).Average();
    }

    [Theory]
    [InlineData(1024)]
    [InlineData(1f / 1024)]
    public void What_counts_as_dead_does_not_depend_on_the_unit_of_the_inputs(float unit)
    {
        Assert.Equal(Tracked(1), Tracked(unit), (a, b) => Math.Abs(a - b) < 1e-3);

        // One channel dies, one pauses briefly, and then all fall silent for a while.
        static float[] Tracked(float unit)
        {
            var (model, day) = (Simulated.Model("kalman"), Day.Changed((_, _, count) => unit * count));
            Trainer.Train(model, [day]);
            model.TracksInputs = true;
            return model.Steps(
                day.Changed((bin, c, value) => c == 0 || (c == 1 && bin < 110) || bin is > 1000 and < 1500 ? 0 : value), 0, 2000);
        }
    }

    [Fact]
    public void A_tracking_model_allocates_nothing_survives_artefacts_and_resumes_from_a_checkpoint()
    {
        using var folder = new ScratchFolder();
        var (model, rough) = (Trained("wiener"), Day.Changed((bin, c, count) => bin % 97 == c ? float.MaxValue : count));
        model.TracksInputs = true;
        model.Steps(rough, 0, 500);
        Assert.Contains(
            0, Enumerable.Range(0, 3).Select(_ => StepBenchmark.Run(model, rough, 200, TimeSpan.Zero).AllocatedBytesPerStep));
        model.Save(folder["m.betz"]);
        var loaded = Model.Load(folder["m.betz"]);
        loaded.TracksInputs = true;
        Assert.Equal(model.Steps(rough, 500, 700), loaded.Steps(rough, 500, 700));
    }

    private static Model Trained(string decoder)
    {
        var model = Simulated.Model(decoder);
        Trainer.Train(model, [Day], new TrainingOptions { Epochs = 2 });
        return model;
    }

    private static double R2(Model model, Recording recording, Adaptation adaptation) =>
        Evaluator.Evaluate(model, recording, new() { Adaptation = adaptation, Skip = TimeSpan.FromSeconds(120) }).Score.R2;
}
