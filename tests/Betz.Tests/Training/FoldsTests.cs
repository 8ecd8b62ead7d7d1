using Betz.Models;
using Betz.Recordings;
using Betz.Running;
using Betz.Training;
using CsCheck;

namespace Betz.Tests.Training;

public class FoldsTests
{
    [Fact]
    public void Folds_test_each_bin_once_and_cut_no_trial() => Gen.Select(Gen.Int[1, 9].Array[12, 40], Gen.Int[2, 6]).Sample(
        (lengths, count) =>
        {
            // A bin's input is its number, and its target its trial's; one bin lies before each trial.
            float[] trialOf =
                [.. lengths.SelectMany((length, trial) => Enumerable.Repeat<float>(trial, length).Prepend(float.NaN))];
            var recording = new Recording([.. Enumerable.Range(0, trialOf.Length).Select(bin => (float)bin)], 1, trialOf, 1, 0.05)
            {
                Trials = TrialRanges.OfMarks(trialOf.Length, bin => trialOf[bin]),
            };
            var folds = Enumerable.Range(0, count).Select(fold => Folds.HoldingOut(recording, fold, count)).ToList();
            Assert.Equal(
                Enumerable.Range(0, trialOf.Length),
                folds.SelectMany(fold => Bins(fold.Split.Test).Select(bin => (int)fold.Input(bin)[0])));
            Assert.All(folds, fold =>
            {
                var parts = new[] { fold.Split.Train, fold.Split.Validation, fold.Split.Test };
                Assert.Equal(
                    lengths.Length,
                    parts.Sum(part => Bins(part).Where(fold.IsValid).DistinctBy(bin => fold.Target(bin)[0]).Count()));
                Assert.All(
                    Bins(new(1, fold.Bins)),
                    bin => Assert.True(fold.Input(bin)[0] == fold.Input(bin - 1)[0] + 1 || fold.RestartsAt(bin)));
            });
        },
        seed: "0000000000001",
        iter: 50);

    [Fact]
    public void Nothing_of_a_fold_reaches_its_own_model()
    {
        var day = Simulated.Recording(1500).Changed();
        var spoiled = day.Changed(
            (bin, _, count) => bin / 500 == 1 ? 9 * count : count, (bin, _, goal) => bin / 500 == 1 ? -goal : goal);
        Assert.Equal(Checkpoint.Serialise(OfSecondFold(day)), Checkpoint.Serialise(OfSecondFold(spoiled)));

        static Model OfSecondFold(Recording recording)
        {
            var model = Simulated.Model("cascade preset=small");
            Trainer.Train(model, [Folds.HoldingOut(recording, 1, 3)], new TrainingOptions { Epochs = 3 });
            return model;
        }
    }

    [Fact]
    public void Classes_from_arrays_are_cross_validated_and_a_runner_names_one()
    {
        var day = Simulated.Recording(3000);
        var bins = Bins(new(0, day.Bins)).ToArray();
        string?[] labels = [.. bins.Select(bin => bin < 10 ? null : day.Target(bin)[0] > 0 ? "10" : "9")];
        var recording = Recording.OfClasses([.. bins.SelectMany(bin => day.Input(bin).ToArray())], day.Channels, labels, 0.05);
        var model = Simulated.Model("wiener");
        var folds = Folds.Score(model, [recording], 3);
        Assert.Equal([990, 1000, 1000], folds.Select(fold => fold.Bins));
        Assert.All(folds, fold => Assert.InRange(fold.Classes!.Accuracy, 0.8, 1));

        Trainer.Train(model, [recording]);
        var reloaded = Checkpoint.Parse(Checkpoint.Serialise(model), "classes");
        var (runner, output) = (new Runner(reloaded), new float[2]);
        Assert.Equal(["9", "10"], reloaded.OutputNames);
        Assert.InRange(
            bins.Count(bin => runner.Push(day.Input(bin), output) && recording.Target(bin).SequenceEqual(output)), 2400, 3000);
    }

    private static IEnumerable<int> Bins(BinRange part) => Enumerable.Range(part.Start, part.Length);
}
