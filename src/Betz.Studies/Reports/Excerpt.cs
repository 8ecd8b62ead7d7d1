using Betz.Decoders;
using Betz.Evaluation;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Settings;
using Betz.Studies.Charts;

namespace Betz.Studies.Reports;

/// <summary>
/// What a model does, with learning off, over the start of a recording's test part. Its size is bounded whatever the
/// recording's: narrow bins are taken several to a column, and only the first neurons of a layer are kept.
/// </summary>
internal sealed class Excerpt : IActivityObserver
{
    public const int MostNeurons = 128;

    private const double UsualSeconds = 20;
    private const int FewestBins = 200;
    private const int MostColumns = 500;

    private readonly Recording recording;
    private readonly BinRange bins;
    private readonly float[][] predictions;
    private int column;
    private int layer;

    public Excerpt(Model model, Recording recording)
    {
        this.recording = recording;
        var split = recording.Split;
        (Part, var part) = recording.ValidBins(split.Test) > 1 ? ("test", split.Test)
            : recording.ValidBins(split.Validation) > 1 ? ("validation", split.Validation)
            : ("training", split.Train);
        var start = Enumerable.Range(part.Start, part.Length).First(recording.IsValid);
        bins = new BinRange(start, (int)Math.Min(part.End, start + Math.Max(FewestBins, UsualSeconds / recording.BinSeconds)));
        Stride = (bins.Length + MostColumns - 1) / MostColumns;
        predictions = new float[(bins.Length + Stride - 1) / Stride][];

        var copy = model.Clone();
        new Playback(recording, bins) { Listener = (bin, prediction) => Record(copy, bin, prediction) }.Run(copy);
    }

    /// <summary>The part shown: the test part, unless that is empty.</summary>
    public string Part { get; }

    /// <summary>The bins in a column.</summary>
    public int Stride { get; }

    public double Seconds => predictions.Length * Stride * recording.BinSeconds;

    public string Description =>
        $"{bins.Length * recording.BinSeconds:0.#} s of the {Part} part, " +
        $"from {recording.TimeOf(bins.Start):0.#} s into the recording, in bins of {Duration.Format(recording.BinSeconds)}";

    /// <summary>The inputs, then each layer of spiking neurons: its full size, and its counts column by column.</summary>
    public List<(int Neurons, float[][] Columns)> Layers { get; } = [];

    public List<LinePoint> Truth(int output) => Trace((at, bin) => recording.Target(bin)[output]);

    public List<LinePoint> Decoded(int output) => Trace((at, bin) => predictions[at][output]);

    public void Spikes(ReadOnlySpan<float> counts)
    {
        var kept = Math.Min(counts.Length, MostNeurons);
        if (layer == Layers.Count)
        {
            Layers.Add((counts.Length, [.. predictions.Select(_ => new float[kept])]));
        }

        var sums = Layers[layer++].Columns[column];
        System.Numerics.Tensors.TensorPrimitives.Add(sums, counts[..kept], sums);
    }

    public void Synapses(Matrix weights, ReadOnlySpan<float> input)
    {
    }

    public void Activations(ReadOnlySpan<float> values)
    {
    }

    public void Integrators(int count)
    {
    }

    // Traces are thinned, not averaged: averaging would make the decoder look smoother than it is.
    private void Record(Model model, int bin, ReadOnlySpan<float> prediction)
    {
        (column, layer) = ((bin - bins.Start) / Stride, 0);
        predictions[column] ??= prediction.ToArray();
        Spikes(recording.Input(bin));
        (model.Decoder as IObservableDecoder)?.Show(this);
    }

    private List<LinePoint> Trace(Func<int, int, float> value)
    {
        var points = new List<LinePoint>();
        for (var at = 0; at < predictions.Length; at++)
        {
            var (bin, time) = (bins.Start + (at * Stride), at * Stride * recording.BinSeconds);
            if (Enumerable.Range(bin - Stride + 1, Stride).Any(recording.RestartsAt))
            {
                points.Add(new LinePoint(time, double.NaN));
            }

            points.Add(new LinePoint(time, recording.IsValid(bin) ? value(at, bin) : double.NaN));
        }

        return points;
    }
}
