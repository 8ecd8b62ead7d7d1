using Betz.Health;
using Betz.Models;
using Betz.Recordings;
using Betz.Running;
using Betz.Settings;

namespace Betz.Evaluation;

/// <summary>How a model is scored.</summary>
public sealed record EvaluationOptions
{
    /// <summary>The bins to run; all of them when null.</summary>
    public BinRange? Part { get; init; }

    /// <summary>What the model may learn from meanwhile.</summary>
    public Adaptation Adaptation { get; init; }

    /// <inheritdoc cref="RunPolicy.Workspace"/>
    public IReadOnlyList<double>? Workspace { get; init; }

    /// <summary>What is done about faults. The control is never guarded, or it could not echo its labels.</summary>
    public Guard Guard { get; init; }

    /// <summary>Time at the start that is run and learned from, but not scored.</summary>
    public TimeSpan Skip { get; init; }

    /// <summary>Channels to leave out, counted from 0. The model sees their means, and goes on adapting to the others.</summary>
    public IReadOnlyList<int> Dropped { get; init; } = [];
}

/// <summary>What scoring a model found.</summary>
public sealed class EvaluationResult
{
    private readonly Lazy<string?> advice;

    internal EvaluationResult(Score score, Score? control, Cost cost, Runner runner, Func<string?> advise)
    {
        advice = new(advise);
        Score = score;
        Control = control;
        Cost = cost;
        Runner = runner;
    }

    /// <summary>The score of the predictions, each made before its bin was learned from.</summary>
    public Score Score { get; }

    /// <summary>
    /// When learning from labels, reward or the cursor: the same run with the inputs rotated by half the recording. It is
    /// what echoing the
    /// last labels earns without reading the inputs, and <see cref="Score"/> means something only as far as it exceeds this.
    /// </summary>
    public Score? Control { get; }

    /// <summary>The monitor that watched the run.</summary>
    public HealthMonitor Health => Runner.Health!;

    /// <summary>Each pause, refusal and return of the guard, with its cause and remedy; the first two hundred.</summary>
    public IReadOnlyList<string> Notices => [.. Runner.Record.Events.Select(one => one.ToString())];

    /// <summary>
    /// For a frozen model whose inputs have moved since training: what following them would gain. Null if that is little. The
    /// first reading may run the recording once more.
    /// </summary>
    public string? Advice => advice.Value;

    internal Runner Runner { get; }

    /// <summary>Whether the control earns half the score or more.</summary>
    internal bool ControlIsClose => Control is { R2: > 0 } && Control.R2 >= Score.R2 / 2;

    internal Cost Cost { get; }

    /// <summary>The model as the run left it.</summary>
    internal Model Adapted => Runner.Model;
}

/// <summary>Scores models on recordings.</summary>
public static class Evaluator
{
    /// <summary>Scores a copy of the model. The model itself is left as it is.</summary>
    /// <exception cref="InvalidInputException">The recording does not fit the model, or leaves nothing to score.</exception>
    public static EvaluationResult Evaluate(Model model, Recording recording, EvaluationOptions? options = null)
    {
        options ??= new EvaluationOptions();
        model.RequireFit(recording, needsTargets: true);
        var playback = Plan(recording, options);
        var labelled = options.Adaptation.NeedsTargets() || options.Adaptation == Adaptation.Cursor;
        options.Adaptation.RequireOf(model);

        var copy = model.Clone();
        var meter = new CostMeter(copy);
        var policy = playback.Policy with { Watches = true, Guard = options.Guard };
        var watched = playback with { Policy = policy, Listener = (_, _) => meter.Count() };
        var score = watched.Run(copy, out var runner);
        runner.Health!.Finish();
        var control = labelled ? (playback with { InputRotation = recording.Bins / 2 }).Run(model.Clone()) : null;
        return new EvaluationResult(score, control, meter.ToCost(), runner, Advise);

        string? Advise() =>
            options.Adaptation == Adaptation.None ? DriftAdvice.For(copy, watched with { Listener = null }, score) : null;
    }

    private static Playback Plan(Recording recording, EvaluationOptions options)
    {
        var part = options.Part ?? new BinRange(0, recording.Bins);
        recording.RequirePart(part);
        var skipped = (int)Math.Clamp(Math.Round(options.Skip.TotalSeconds / recording.BinSeconds), 0, part.Length);
        if (recording.ValidBins(part with { Start = part.Start + skipped }) < 2)
        {
            throw new InvalidInputException(
                $"Fewer than two bins with data are left to score in {Duration.Format(part.Length * recording.BinSeconds)} " +
                "of recording. Lower `Skip`, or score a longer part.");
        }

        if (Enumerable.Range(0, recording.Channels).All(options.Dropped.Contains))
        {
            throw new InvalidInputException($"`Drop` leaves none of the {recording.Channels} channels. Keep one or more.");
        }

        var policy = RunPolicy.Adapting(options.Adaptation) with { Workspace = options.Workspace };
        return new Playback(recording, part) { Policy = policy, SkippedBins = skipped, Dropped = [.. options.Dropped] };
    }
}
