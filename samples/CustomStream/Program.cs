// Learns a simulated pump's power draw from two sensors while the pump wears. Put your own source in place of Readings.
using Betz.Models;
using Betz.Streaming;

var settings = new Dictionary<string, string> { ["preset"] = "small", ["encode"] = "population" };
var model = Model.Create("cascade", channels: 2, outputs: 1, binSeconds: 1, settings);
var learner = new StreamLearner(model);

await foreach (var (sample, prediction) in learner.RunAsync(Readings(5000)))
{
    if (learner.Score.Bins % 1000 == 0)
    {
        Console.WriteLine($"Predicted {prediction[0]:F0} W, measured {sample.Target.Span[0]:F0} W");
    }
}

foreach (var finding in learner.Health.Findings())
{
    Console.Error.WriteLine(finding);
}

Console.WriteLine($"R2 {learner.Score.R2:F3}");

static async IAsyncEnumerable<StreamSample> Readings(int count)
{
    var random = new Random(1);
    for (var second = 0; second < count; second++)
    {
        await Task.Yield(); // A real source would wait for its device here.
        var (rpm, bar) = (1000 + (2000 * random.NextSingle()), 2 + (3 * random.NextSingle()));
        var watts = 0.2f * rpm * bar * (1 + (second / 20_000f));
        yield return new StreamSample(new[] { rpm, bar }, new[] { watts });
    }
}
