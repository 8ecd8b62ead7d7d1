using System.Collections.Concurrent;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Cli.Tests.Edge;

/// <summary>Small trained integer models of every family.</summary>
internal static class IntegerModels
{
    private static readonly ConcurrentDictionary<string, Model> Made = new();

    // Sizes that are no multiple of anything. A family may have several lines; one with none is tested at its defaults.
    private static readonly string[] Small =
    [
        "cascade hidden=21,13 latents=7 recurrent=32 credit=350ms",
        "cascade hidden=21,13 preset=feedforward",
        "hebbian hidden=21,13",
        "hebbian hidden=30,17 recurrent=false fast_rate=3e-3 threshold=0.5 reset=value reset_value=-0.25",
        "rsnn hidden=37 fan_out=32 refractory=100ms rate=5",
    ];

    public static IEnumerable<string> Descriptions => IntegerModel.Families.SelectMany(
        family => Small.Where(description => description.Split(' ')[0] == family.Name).DefaultIfEmpty(family.Name));

    /// <summary>Trained on a simulated recording whose targets are far from zero mean and unit spread.</summary>
    public static Model Of(string description) => Made.GetOrAdd(description, _ => Of(description, Day(seed: 1))).Clone();

    public static Model Of(string description, Recording day)
    {
        var words = description.Split(' ');
        var settings = words[1..].Select(word => word.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        var model = Model.Create(words[0], day.Channels, day.Outputs, day.BinSeconds, settings);
        Trainer.Train(model, [day], new TrainingOptions { Epochs = 1 });
        return Quantizer.Quantize(model, day);
    }

    public static Recording Day(int seed, int bins = 2000) =>
        Simulated.Recording(bins, seed).Changed(target: (_, o, value) => (value * (3.7f + o)) - 20);
}
