using Betz.Numerics;

namespace Betz.Simulation;

/// <summary>
/// Spike sequences in which a class is two faint groups of channels that each flare up at a random time, among stronger
/// groups that flare in every class. Random features mostly see the stronger ones.
/// </summary>
internal sealed class SpikePatterns
{
    public const int Channels = 200, Steps = 40, Classes = 10;

    private const int FlareSteps = 20, MotifChannels = 8, DistractorChannels = 12, Distractors = 40, DistractorsEach = 4;
    private const double Background = 0.04, MotifChance = 0.14, DistractorChance = 0.3;

    private readonly Rng rng;
    private readonly int[][] motifs, distractors;

    public SpikePatterns(long seed)
    {
        rng = new Rng(seed);
        motifs = [.. Enumerable.Range(0, 2 * Classes).Select(_ => Group(MotifChannels))];
        distractors = [.. Enumerable.Range(0, Distractors).Select(_ => Group(DistractorChannels))];
    }

    /// <summary>New sequences, of each class in turn.</summary>
    public (float[][] Sequences, int[] Labels) Draw(int count)
    {
        int[] labels = [.. Enumerable.Range(0, count).Select(i => i % Classes)];
        return ([.. labels.Select(Sequence)], labels);
    }

    private float[] Sequence(int label)
    {
        float[] spikes = [.. Enumerable.Range(0, Steps * Channels).Select(_ => rng.NextDouble() < Background ? 1 : 0)];
        Flare(spikes, motifs[2 * label], MotifChance);
        Flare(spikes, motifs[(2 * label) + 1], MotifChance);
        for (var d = 0; d < DistractorsEach; d++)
        {
            Flare(spikes, distractors[rng.Next(Distractors)], DistractorChance);
        }

        return spikes;
    }

    private void Flare(float[] spikes, int[] group, double chance)
    {
        var start = rng.Next(Steps - FlareSteps);
        for (var step = start; step < start + FlareSteps; step++)
        {
            foreach (var channel in group)
            {
                spikes[(step * Channels) + channel] = rng.NextDouble() < chance ? 1 : spikes[(step * Channels) + channel];
            }
        }
    }

    private int[] Group(int size)
    {
        int[] channels = [.. Enumerable.Range(0, Channels)];
        rng.Shuffle<int>(channels);
        return channels[..size];
    }
}
