using System.Threading.Channels;
using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;
using Betz.Settings;
using Betz.Signals;
using Betz.Teaching;
using Betz.Training;

namespace Betz.Native;

/// <summary>A runner, stepped over arrays of samples. Every check comes before the first step.</summary>
internal sealed class HostedModel
{
    private static readonly string[] RunKeys = ["raw", "bin", "label_delay", "workspace", "guard"];

    private readonly float[] target;

    private readonly Channel<string> notices =
        Channel.CreateBounded<string>(new BoundedChannelOptions(256) { FullMode = BoundedChannelFullMode.DropOldest });

    /// <summary>As the caller set it.</summary>
    private RunPolicy policy;

    public HostedModel(Model model, RunPolicy? given = null)
    {
        policy = given ?? RunPolicy.Bare with { Guard = Guard.Learning };
        target = new float[model.Outputs];
        Runner = Start(model, policy);
    }

    public Runner Runner { get; private set; }

    public Model Model => Runner.Model;

    public string? TakeNotice() => notices.Reader.TryRead(out var text) ? text : null;

    public HostedModel Clone()
    {
        var copy = new HostedModel(Model.Clone(), policy);
        copy.Runner.TakeSwitchesOf(Runner);
        return copy;
    }

    public void Adapt(Adaptation chosen)
    {
        if (!Enum.IsDefined(chosen))
        {
            throw new InvalidInputException($"There is no adaptation {(int)chosen}. Give one of the BETZ_ADAPT constants.");
        }

        if (chosen != policy.Adaptation || Runner.Samples == 0)
        {
            Follow(policy with { Adaptation = chosen });
        }
    }

    public void Configure(Dictionary<string, string> settings)
    {
        string[] known = [.. RunKeys, .. OutputStage.Keys, "click"];
        if (settings.Keys.Except(known).FirstOrDefault() is { } unknown)
        {
            throw new InvalidInputException($"There is no setting '{unknown}'. Give any of {string.Join(", ", known)}.");
        }

        var stage = Model.Output.With(settings) with { Click = OutputStage.Stored(settings).Click ?? Model.Output.Click };
        stage.Validate(Model.Outputs);
        if (RunKeys.Any(settings.ContainsKey))
        {
            Follow(policy with
            {
                Raw = settings.TryGetValue("raw", out var raw) ? Truth(raw) : policy.Raw,
                Bin = Time("bin") ?? policy.Bin,
                LabelDelay = Time("label_delay") ?? policy.LabelDelay,
                Workspace = settings.TryGetValue("workspace", out var corners) ? Screen.Corners(corners) : policy.Workspace,
                Guard = settings.TryGetValue("guard", out var mode) ? GuardNamed(mode) : policy.Guard,
            });
        }

        Model.Output = stage;

        TimeSpan? Time(string key) => settings.TryGetValue(key, out var text) ? Duration.Parse(text, $"'{key}'") : null;
    }

    public void Predict(ReadOnlySpan<float> inputs, Span<float> outputs)
    {
        var samples = Rows(inputs.Length, Runner.Channels, outputs.Length);
        for (var sample = 0; sample < samples; sample++)
        {
            Push(sample, inputs, outputs);
        }
    }

    public void Run(ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets, Span<float> outputs)
    {
        var samples = Rows(inputs.Length, Runner.Channels, outputs.Length);
        (policy.Adaptation == Adaptation.Reward ? Adaptation.Reward : Adaptation.Targets).RequireOf(Model);
        for (var sample = 0; sample < samples; sample++)
        {
            // Copied first, since a caller may have the predictions overwrite the targets.
            targets.Slice(sample * Model.Outputs, Model.Outputs).CopyTo(target);
            Push(sample, inputs, outputs);
            Runner.Teach(target);
        }
    }

    public bool Learn(ReadOnlySpan<float> label, long? sample)
    {
        Model.RequireLearner();
        return Runner.Teach(label, sample);
    }

    public bool Reward(ReadOnlySpan<float> rewards, long? sample)
    {
        Model.RequireRewardLearner();
        return Runner.Reward(rewards, sample);
    }

    public double Train(ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets, int epochs)
    {
        Rows(inputs.Length, Model.Channels, targets.Length);
        var recording = new Recording(inputs.ToArray(), Model.Channels, targets.ToArray(), Model.Outputs, Model.BinSeconds);
        return TrainOn(recording, epochs).Test.R2;
    }

    public double Fit(ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets, int[] trialStarts, int epochs)
    {
        Rows(inputs.Length, Model.Channels, targets.Length);
        var bins = inputs.Length / Model.Channels;
        var trials = BinRange.StartingAt(trialStarts, bins);
        var split = Split.ByShares(bins, 85, 15, 0);
        var recording = new Recording(inputs.ToArray(), Model.Channels, targets.ToArray(), Model.Outputs, Model.BinSeconds)
        {
            Trials = trials,
            Restarts = Array.FindAll(trialStarts, start => start > 0),
            Split = trials.Between(split) ?? split,
        };
        return TrainOn(recording, epochs).Validation.R2;
    }

    private TrainingResult TrainOn(Recording recording, int epochs)
    {
        Runner.Settle();
        var result = Trainer.Train(Model, [recording], new TrainingOptions { Epochs = epochs == 0 ? null : epochs });
        Follow(policy);
        return result;
    }

    public IReadOnlyList<ChannelReport> Survey(ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets)
    {
        var outputs = targets.IsEmpty ? 0 : Model.Outputs;
        var recording = new Recording(inputs.ToArray(), Model.Channels, targets.ToArray(), outputs, Model.BinSeconds);
        return ChannelSurvey.Of(Model, recording);
    }

    private static bool Truth(string text) =>
        bool.TryParse(text, out var truth) ? truth : throw new InvalidInputException($"'raw' is '{text}'. Give true or false.");

    private static Guard GuardNamed(string text) =>
        Names<Guard>.Find(text) ?? throw new InvalidInputException($"'guard' is '{text}'. Give learning, hold or off.");

    // Unless the cursor teaches, a label that the caller gives always does. The adaptation then says only whether inputs are
    // tracked and choices explored.
    private Runner Start(Model model, RunPolicy policy)
    {
        var chosen = policy.Adaptation;
        chosen.RequireOf(model);
        return new Runner(model, policy with
        {
            Adaptation = chosen != Adaptation.Cursor && model.OwnAdaptation() is not Adaptation.None and var own ? own : chosen,
            Chosen = chosen,
            TracksInputs = chosen.TracksInputsOf(model),
            Explores = chosen == Adaptation.Reward,
        })
        {
            Notify = text => notices.Writer.TryWrite(text),
        };
    }

    private void Follow(RunPolicy changed)
    {
        if (!Runner.Desk.LearnsAtOnce)
        {
            Runner.Settle();
        }

        var next = Start(Model, changed);
        next.TakeSwitchesOf(Runner);
        next.Guard = changed.Guard;
        Runner = next;
        policy = changed;
    }

    private void Push(int row, ReadOnlySpan<float> inputs, Span<float> outputs) =>
        Runner.Push(inputs.Slice(row * Runner.Channels, Runner.Channels), outputs.Slice(row * Model.Outputs, Model.Outputs));

    private int Rows(int inputs, int channels, int outputs)
    {
        var (rows, rest) = Math.DivRem(inputs, channels);
        return rest == 0 && (long)rows * Model.Outputs == outputs ? rows : throw new InvalidInputException(
            $"The model has {channels} inputs and {Model.Outputs} outputs a bin, but the arrays have {inputs} and " +
            $"{outputs} values. Give the same whole number of bins in both.");
    }
}
