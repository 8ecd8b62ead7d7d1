using System.CommandLine;
using System.Text.Json.Nodes;
using Betz.Cli.Output;
using Betz.Cli.Wiring;
using Betz.Evaluation;
using Betz.Formats.Choosing;
using Betz.Studies;
using Betz.Training;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Commands;

internal sealed class BenchCommand : BetzCommand
{
    private const int UsualSteps = 20_000, MostSteps = 100_000_000;

    private readonly Argument<string> file = Operand("FILE", "A recording with targets");
    private readonly DecoderChoice decoder = new();
    private readonly Option<int?> steps = Whole("--steps", $"Steps to time; the training part repeats [default: {UsualSteps}]");
    private readonly DataOptions data = new();

    public BenchCommand()
        : base(
            "bench",
            "Time a decoder's step on one thread and measure its memory",
            "betz bench day1.npz --decoder hebbian --set hidden=1024,512")
    {
        Add(file);
        decoder.AddTo(this);
        Add(steps);
        data.AddTo(this);
    }

    protected override JsonObject Execute(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(steps) is < 1 or > MostSteps)
        {
            throw new InvalidInputException($"--steps takes a number from 1 to {MostSteps}.");
        }

        var build = decoder.Read(parsed, parsed.GetValue(Seed));
        var recording = data.Load(parsed, terminal, parsed.GetRequiredValue(file), model: null, TargetUse.Required).Recording;
        var model = build(recording);

        // One pass first, since how many neurons fire, and so the time of a step, depends on the weights.
        Trainer.Train(model, [recording], new TrainingOptions { Epochs = 1 });
        var timing = StepBenchmark.Run(model, recording, parsed.GetValue(steps) ?? UsualSteps, StepBenchmark.UsualWarmUp);
        var bareSteps = Math.Min(timing.Steps, UsualSteps);
        var bare = StepBenchmark.Run(model, recording, bareSteps, TimeSpan.Zero, bare: true).Step;
        var after = new Playback(recording, recording.Split.Test).Run(timing.After);

        var learns = model.CanLearn || model.CanLearnFromReward;
        var (step, what) = (timing.Step, learns ? "predict and learn" : "predict (it does not learn online)");
        terminal.Line($"{model.DecoderName}, {model.Channels} channels, {timing.Steps} steps of {what}, in µs:");
        terminal.Table(
            ["mean", "p50", "p99", "max"], [[$"{step.Mean:F2}", $"{step.P50:F2}", $"{step.P99:F2}", $"{step.Max:F2}"]]);
        terminal.Line($"With no guard, health monitor or input tracking, the mean is {bare.Mean:F2}.");
        terminal.Line(
            $"Weights {Readable.Bytes(model.WeightBytes)}; all state {Readable.Bytes(model.StateBytes)} " +
            $"({(double)model.StateBytes / model.WeightBytes:F2} times the weights); " +
            $"{timing.AllocatedBytesPerStep:0.###} bytes allocated a step.");
        terminal.Line($"After these steps the test part scores R² {Readable.Fraction(after.R2)}, with learning off.");
        return new JsonObject
        {
            ["decoder"] = model.DecoderName,
            ["steps"] = timing.Steps,
            ["learns"] = learns,
            ["step_us"] = Json.Of(step),
            ["bare_step_us"] = Json.Of(bare),
            ["weight_bytes"] = model.WeightBytes,
            ["state_bytes"] = model.StateBytes,
            ["allocated_bytes_per_step"] = timing.AllocatedBytesPerStep,
            ["test_after"] = Json.Of(after),
        };
    }
}
