using Betz.Models;
using Betz.Recordings;

namespace Betz.Evaluation;

/// <summary>
/// Measures how much any model leans on each channel, by raising that alone through a short excerpt. Leaving it out instead
/// would find no use for a channel that has gone silent, which is just when one wants to know.
/// </summary>
internal static class RelianceProbe
{
    private const int MostBins = 400;

    /// <summary>They sum to 1, unless no channel moves the output.</summary>
    public static double[] Shares(Model model, Recording recording, BinRange part)
    {
        var bins = Math.Min(MostBins, part.Length);
        var inputs = Excerpt(model, recording, part.Start + ((part.Length - bins) / 2), bins);
        var copy = model.Clone();
        float[] units = [.. Enumerable.Range(0, model.Outputs).Select(output => model.TargetScaler.LineOf(output).Gain)];
        var usual = Outputs(copy, inputs);
        var moves = Enumerable.Range(0, model.Channels).Select(Move).ToArray();
        var total = moves.Sum();
        return Array.ConvertAll(moves, move => total > 0 ? move / total : 0);

        double Move(int channel)
        {
            float[] raised = [.. inputs];
            for (var at = channel; at < raised.Length; at += model.Channels)
            {
                raised[at] += model.InputScaler.TrainingSpread(channel);
            }

            var differences = Outputs(copy, raised).Select((value, at) => (double)(value - usual[at]) / units[at % units.Length]);
            return Math.Sqrt(differences.Where(double.IsFinite).Sum(difference => difference * difference));
        }
    }

    // A missing value could not be raised, so its channel's mean stands in, as it does inside the model.
    private static float[] Excerpt(Model model, Recording recording, int start, int bins) =>
    [
        .. Enumerable.Range(start, bins).SelectMany(bin => recording.Input(bin).ToArray()
            .Select((value, c) => float.IsFinite(value) ? value : model.InputScaler.TrainingMean(c))),
    ];

    private static float[] Outputs(Model model, float[] inputs)
    {
        var excerpt = new Recording(inputs, model.Channels, [], 0, model.BinSeconds);
        var outputs = new float[excerpt.Bins * model.Outputs];
        new Playback(excerpt, new BinRange(0, excerpt.Bins))
        {
            Listener = (bin, prediction) => prediction.CopyTo(outputs.AsSpan(bin * model.Outputs)),
        }.Run(model);
        return outputs;
    }
}
