using Betz.Decoders.Integer;
using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Running;

namespace Betz.Edge;

/// <summary>The memory of one build's arrays, and its mean work on synapses in a step.</summary>
internal sealed record DeviceCost(long RamBytes, long FlashBytes, long Macs, long Acs)
{
    public const int Bins = 400;

    /// <summary>Work depends on activity, so it is counted on a copy, with Poisson counts at the channels' means.</summary>
    public static DeviceCost Of(Model model, IReadOnlyList<DeviceArray> arrays, bool learns)
    {
        var (copy, meter, random) = (model.Clone(), new WorkMeter(), new Rng(0));
        var runner = new Runner(copy, RunPolicy.Training(learns ? Adaptation.Targets : Adaptation.None));
        var input = ((IntegerDecoder)copy.Decoder).Input;
        var (counts, outputs, targets) = (new float[copy.Channels], new float[copy.Outputs], new float[copy.Outputs]);
        for (var bin = 0; bin < Bins; bin++)
        {
            for (var c = 0; c < counts.Length; c++)
            {
                counts[c] = input.MeanCount(c) is > 0 and < 100 and var mean ? random.Poisson(mean) : (float)input.MeanCount(c);
            }

            for (var o = 0; o < targets.Length; o++)
            {
                targets[o] = MathF.Sin((bin / 5f) + o);
            }

            copy.TargetScaler.ToUnits(targets);
            using (meter.Forward())
            {
                runner.Push(counts, outputs);
                runner.Teach(targets);
            }
        }

        var work = meter.PerForwardStep;
        return new DeviceCost(
            arrays.Sum(array => array.RamBytes(learns)),
            arrays.Sum(array => array.FlashBytes(learns)),
            (long)Math.Round(work.Macs),
            (long)Math.Round(work.Acs));
    }
}
