using Betz.Evaluation;
using Betz.Numerics;

namespace Betz.Studies.Experiments.Force;

/// <summary>What a generator produced with learning off and no teacher, beside how the signal went on.</summary>
internal sealed record FreeRun(List<float[]> Truth, List<float[]> Produced)
{
    public const double SampleSeconds = 0.005;

    public int Outputs => Truth[0].Length;

    /// <summary>The mean correlation over the outputs, with no shift in time.</summary>
    public double R
    {
        get
        {
            var score = new ScoreKeeper(Outputs);
            foreach (var (truth, produced) in Truth.Zip(Produced))
            {
                score.Add(truth, produced);
            }

            return score.ToScore().R;
        }
    }

    /// <summary>An output's standard deviation over the true one.</summary>
    public double SpreadRatio(int output) => Spread(Produced, output) / Spread(Truth, output);

    /// <summary>The seconds until the error first exceeds 0.4 of the signal's spread.</summary>
    public double ForecastSeconds()
    {
        var limit = 0.4 * Math.Sqrt(Enumerable.Range(0, Outputs).Sum(output => Math.Pow(Spread(Truth, output), 2)));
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
