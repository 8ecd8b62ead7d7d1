using System.Globalization;
using Betz.Models;
using Betz.Recordings;
using Betz.Simulation;

namespace Betz.Testing;

/// <summary>Small simulated recordings, and ways to push them through a model.</summary>
internal static class Simulated
{
    public const int Channels = 24;
    public const double BinSeconds = 0.05;

    public static Recording Recording(int bins = 2000, int seed = 1, int channels = Channels) =>
        new SimulatedPopulation(channels, BinSeconds, seed).Record(bins);

    /// <summary>Builds a model from a decoder's name and its settings, such as <c>hebbian hidden=8,4</c>.</summary>
    public static Model Model(string description, int seed = 0, int channels = Channels, int outputs = 2)
    {
        var words = description.Split(' ');
        var settings = words[1..].Select(word => word.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        return Models.Model.Create(words[0], channels, outputs, BinSeconds, settings, seed);
    }

    /// <summary>Predicts some bins, learning from each if the model can, and returns the predictions.</summary>
    public static float[] Steps(this Model model, Recording recording, int start, int end, bool learn = true)
    {
        var predictions = new float[(end - start) * model.Outputs];
        model.Explores |= learn;
        for (var bin = start; bin < end; bin++)
        {
            model.Predict(recording.Input(bin), predictions.AsSpan((bin - start) * model.Outputs, model.Outputs));
            if (learn)
            {
                model.Teach(recording.Target(bin));
            }
        }

        return predictions;
    }

    /// <summary>Gives the model the target or its reward, whichever it learns from, and tells whether it learned.</summary>
    public static bool Teach(this Model model, ReadOnlySpan<float> target)
    {
        if (!model.CanLearnFromReward)
        {
            return model.CanLearn && model.Learn(target);
        }

        var rewards = new float[model.Outputs];
        model.Judge(target, rewards);
        return model.Reward(rewards);
    }

    /// <summary>A copy in which each value has gone through a function of its bin, its column and itself.</summary>
    public static Recording Changed(
        this Recording recording, Func<int, int, float, float>? input = null, Func<int, int, float, float>? target = null)
    {
        var bins = Enumerable.Range(0, recording.Bins).ToArray();
        return new Recording(
            [.. bins.SelectMany(bin => recording.Input(bin).ToArray().Select((value, c) => input?.Invoke(bin, c, value) ?? value))],
            recording.Channels,
            [.. bins.SelectMany(bin => recording.Target(bin).ToArray().Select((value, o) => target?.Invoke(bin, o, value) ?? value))],
            recording.Outputs,
            recording.BinSeconds);
    }

    /// <summary>Writes the columns time, ch1, ch2, … and the targets, and returns the path.</summary>
    public static string WriteCsv(this Recording recording, string path)
    {
        string[] header = ["time", .. Enumerable.Range(1, recording.Channels).Select(n => $"ch{n}"), .. recording.TargetNames];
        File.WriteAllLines(path, Enumerable.Range(0, recording.Bins).Select(Row).Prepend(string.Join(',', header)));
        return path;

        string Row(int bin)
        {
            float[] values = [(float)recording.TimeOf(bin), .. recording.Input(bin), .. recording.Target(bin)];
            return string.Join(',', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
        }
    }
}
