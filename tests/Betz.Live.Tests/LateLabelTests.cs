using Betz.Evaluation;
using Betz.Formats;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;
using Betz.Training;

namespace Betz.Live.Tests;

public sealed class LateLabelTests
{
    [FactNeeding(Need.Shared)]
    public void Labels_twenty_bins_late_cost_little_on_a_later_Indy_day()
    {
        var (first, later) = (Read("indy_20160407"), Read("indy_20160411"));
        var model = Model.Create("cascade", first.Channels, 2, first.BinSeconds);
        Trainer.Train(model, [first], new TrainingOptions { Epochs = 2 });
        Assert.InRange(ScoreAfter(delay: 20), Math.Max(0.65, ScoreAfter(delay: 0) - 0.02), 1);

        double ScoreAfter(int delay)
        {
            var policy = new RunPolicy { Adaptation = Adaptation.Targets, LabelDelay = TimeSpan.FromMilliseconds(64 * delay) };
            var runner = new Runner(model.Clone(), policy);
            for (var bin = 0; bin < later.Split.Test.Start; bin++)
            {
                runner.Push(later.Input(bin), new float[2]);
                runner.Teach(later.Target(Math.Max(0, bin - delay)), bin - delay);
            }

            return Evaluator.Evaluate(runner.Model, later, new() { Part = later.Split.Test }).Score.R2;
        }

        static Recording Read(string day) => RecordingFile.Read(Paths.Shared($"data/indy/{day}.npz"));
    }
}
