using Betz.Evaluation;
using Betz.Numerics;

namespace Betz.Studies.Experiments.Force;

/// <summary>What a generator produced with learning off and no teacher, beside how the signal went on.</summary>
internal sealed class FreeRun(int outputs)
{
    public const double SampleSeconds = 0.005;

    private readonly ScoreKeeper score = new(outputs);

    public int Outputs => outputs;

    public List<float[]> Truth { get; } = [];

    public List<float[]> Produced { get; } = [];

    /// <summary>The mean correlation over the outputs, with no shift in time.</summary>
    public double R => score.ToScore().R;

    public void Add(float[] truth, float[] produced)
    {
        score.Add(truth, produced);
        Truth.Add([.. truth]);
        Produced.Add([.. produced]);
    }

    /// <summary>An output's standard deviation over the true one.</summary>
    public double SpreadRatio(int output) => Spread(Produced, output) / Spread(Truth, output);

    /// <summary>The seconds until the error first exceeds 0.4 of the signal's spread.</summary>
    public double ForecastSeconds()
    {
        var limit = 0.4 * Math.Sqrt(Enumerable.Range(0, outputs).Sum(output => Math.Pow(Spread(Truth, output), 2)));
        return SampleSeconds * Truth.Zip(Produced, (truth, made) => Math.Sqrt(truth.Zip(made, (a, b) => (a - b) * (a - b)).Sum()))
            .TakeWhile(error => error <= limit).Count();
    }

    /// <summary>How often the first output swings from well on one side of zero to well on the other.</summary>
    public int WingChanges(List<float[]> path)
    {
        var margin = Spread(Truth, 0);
        var sides = path.Where(point => Math.Abs(point[0]) > margin).Select(point => point[0] > 0).ToList();
        return sides.Zip(sides.Skip(1)).Count(pair => pair.First != pair.Second);
    }

    private static double Spread(List<float[]> path, int output)
    {
        var moments = default(Moments);
        path.ForEach(point => moments.Add(point[output]));
        return moments.Spread;
    }
}
