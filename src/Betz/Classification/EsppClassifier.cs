using System.Numerics.Tensors;
using Betz.Numerics;

namespace Betz.Classification;

/// <summary>
/// Classifies spike sequences with a spiking layer that learns by echo-state predictive plasticity (Graf et al. 2024), and a
/// linear readout. A sequence holds the counts of each channel, step after step, and may have any number of steps. An instance
/// belongs to one thread at a time.
/// </summary>
public sealed class EsppClassifier
{
    private const int MostClasses = 1000;

    private readonly EsppLayer layer;
    private readonly Rng rng;
    private readonly float[] rates;
    private readonly int channels;
    private ClassReadout? readout;

    /// <summary>Builds a layer with random weights.</summary>
    /// <exception cref="InvalidInputException">The number of channels or an option is out of range.</exception>
    public EsppClassifier(int channels, EsppOptions? options = null)
    {
        options ??= new EsppOptions();
        options.Validate();
        this.channels = channels is >= 1 and <= 50_000
            ? channels
            : throw new InvalidInputException($"ESPP takes 1 to 50000 channels, not {channels}.");
        (rng, rates) = (new Rng(options.Seed), new float[options.Neurons]);
        layer = new EsppLayer(channels, options, rng);
    }

    /// <summary>
    /// Trains the layer on pairs of the same and of different classes in turn, going on from its weights, then the readout.
    /// </summary>
    /// <param name="sequences">The training sequences.</param>
    /// <param name="labels">The class of each, counted from 0.</param>
    /// <param name="epochs">How many times each sequence is shown, on average.</param>
    /// <exception cref="InvalidInputException">A sequence or label is not valid, or there are fewer than two classes.</exception>
    public void Fit(IReadOnlyList<float[]> sequences, IReadOnlyList<int> labels, int epochs = 20)
    {
        if (sequences.Count != labels.Count || labels.Any(label => label is < 0 or >= MostClasses)
            || labels.Distinct().Count() < 2)
        {
            throw new InvalidInputException(
                $"Give each sequence one label from 0 to {MostClasses - 1}, and two classes or more.");
        }

        foreach (var sequence in sequences)
        {
            StepsOf(sequence);
        }

        int[][] classes = [.. Enumerable.Range(0, labels.Count).GroupBy(i => labels[i]).Select(members => members.ToArray())];
        var current = 0;
        for (var shown = 0L; shown < (long)epochs * sequences.Count; shown++)
        {
            var pairing = shown == 0 ? Pairing.None : shown % 2 == 1 ? Pairing.SameClass : Pairing.OtherClass;
            current = pairing == Pairing.SameClass ? current : (current + 1 + rng.Next(classes.Length - 1)) % classes.Length;
            var sequence = sequences[classes[current][rng.Next(classes[current].Length)]];
            layer.Run(sequence, pairing);
            layer.Settle(sequence.Length / channels);
        }

        readout = new ClassReadout([.. sequences.Select(sequence => Features(sequence))], labels, labels.Max() + 1);
    }

    /// <summary>The most likely class of a sequence. It learns nothing and allocates nothing.</summary>
    /// <exception cref="InvalidInputException">The sequence is not valid, or <see cref="Fit"/> has not been called.</exception>
    public int Classify(ReadOnlySpan<float> sequence) => readout?.Classify(Respond(sequence))
        ?? throw new InvalidInputException("The classifier knows no classes yet. Call Fit first.");

    /// <summary>For each neuron, the share of the sequence's steps in which it fires.</summary>
    /// <exception cref="InvalidInputException">The sequence is not valid.</exception>
    public float[] Features(ReadOnlySpan<float> sequence) => [.. Respond(sequence)];

    private float[] Respond(ReadOnlySpan<float> sequence)
    {
        var steps = StepsOf(sequence);
        layer.Run(sequence);
        TensorPrimitives.Divide(layer.Counts.AsSpan(0, rates.Length), steps, rates);
        return rates;
    }

    private int StepsOf(ReadOnlySpan<float> sequence) =>
        sequence.Length > 0 && sequence.Length % channels == 0
        && TensorPrimitives.Min(sequence) >= 0 && TensorPrimitives.Max(sequence) <= 1e4
            ? sequence.Length / channels
            : throw new InvalidInputException(
                $"A sequence of {sequence.Length} values is not valid. Give {channels} counts from 0 to 10000 for each step.");
}
