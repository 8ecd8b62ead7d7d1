using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;
using Betz.Training;

namespace Betz.Simulation;

/// <summary>R² on fresh bins with learning off, for the three copies of a decoder at one moment.</summary>
internal sealed record RecoveryProbe(double Seconds, bool Disrupted, double Adapting, double Frozen, double Control);

/// <summary>Calibrates a decoder on a simulated population, remaps the population, and follows the recovery.</summary>
internal static class RecoveryDemo
{
    public const int Neurons = 96;
    public const double BinSeconds = 0.05;
    public const double RemappedShare = 0.9;
    public const int CalibrationSeconds = 240;

    private const int ProbeBins = 1200;
    private static readonly int[] ProbeSeconds = [0, 5, 10, 20, 40, 80, 160, 320];

    public static IEnumerable<RecoveryProbe> Run(string decoder, long seed)
    {
        var population = new SimulatedPopulation(Neurons, BinSeconds, seed);
        var adapting = Model.Create(decoder, Neurons, 2, BinSeconds, seed: seed);
        adapting.RequireLearner();
        Trainer.Train(adapting, [population.Record(BinsIn(CalibrationSeconds))], new TrainingOptions { Epochs = 3 });
        var (frozen, control) = (adapting.Clone(), adapting.Clone());
        yield return Probe(0, false, population.Record(ProbeBins));

        population.Remap(RemappedShare);
        var heldOut = population.Record(ProbeBins);
        var use = population.Record(BinsIn(ProbeSeconds[^1]));
        var start = 0;
        foreach (var seconds in ProbeSeconds)
        {
            var stretch =
                new Playback(use, new BinRange(start, BinsIn(seconds))) { Policy = RunPolicy.Adapting(Adaptation.Targets) };
            start = stretch.Part.End;
            stretch.Run(adapting);
            (stretch with { InputRotation = use.Bins / 2 }).Run(control);
            yield return Probe(seconds, true, heldOut);
        }

        RecoveryProbe Probe(double seconds, bool disrupted, Recording bins)
        {
            double R2(Model model) => new Playback(bins, new BinRange(0, bins.Bins)).Run(model.Clone()).R2;
            return new RecoveryProbe(seconds, disrupted, R2(adapting), R2(frozen), R2(control));
        }
    }

    private static int BinsIn(int seconds) => (int)Math.Round(seconds / BinSeconds);
}
