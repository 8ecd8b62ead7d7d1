using Betz.Decoders;
using Betz.Models;
using Betz.Running;
using Betz.Simulation.Protocol;

namespace Betz.Simulation.Month;

/// <summary>All that decides the result of a simulated month.</summary>
internal sealed record MonthPlan(MonthScene Scene, DecoderKind Kind, DecoderOptions Options)
{
    public const int UsualRuns = 2;

    private const string Network = "hidden=32 memory=40ms sequence=400ms warmup=100ms";

    // The rig smooths the velocity itself, so a decoder that smooths too only adds lag.
    private static readonly Dictionary<string, string> LowLag = new()
    {
        ["cascade"] = "preset=cursor",
        ["kalman"] = "agility=1",
        ["refit-kalman"] = "agility=1",
        ["wiener"] = "history=20ms taps=1",
        ["gru"] = Network,
        ["lstm"] = Network,
    };

    public TeacherKind Teacher { get; init; }

    /// <summary>The most passes over the calibration.</summary>
    public int Epochs { get; init; } = 5;

    public int Runs { get; init; } = UsualRuns;

    /// <summary>The seed of the first run; the others count up from it.</summary>
    public long Seed { get; init; }

    /// <summary>The month's preset for a decoder under the user's settings. Naming a decoder's own preset replaces it.</summary>
    public static MonthPlan For(MonthScene scene, DecoderKind kind, IReadOnlyDictionary<string, string>? settings = null)
    {
        var start = kind.Configure(DecoderPreset.Pairs(LowLag.GetValueOrDefault(kind.Name, "")));
        return new(scene, kind, kind.Configure(settings, start));
    }

    public Model NewModel(long seed) =>
        new(new ModelSpec(Kind, Options, Scene.Channels, Outputs: 2, MonthScene.BinSeconds, seed));

    /// <param name="jobs">How many months pass at once. A run has two: the person's, and the control's.</param>
    /// <param name="onProgress">Is told the share of the months that is done.</param>
    public MonthResult Run(int jobs, Action<double>? onProgress = null)
    {
        Validate(jobs);
        var months = new MonthRun[2 * Runs];
        var done = 0;
        SideBySide.Run(months.Length, jobs, Live, (index, month) =>
        {
            months[index] = month;
            onProgress?.Invoke((double)++done / months.Length);
        });
        return new MonthResult(this, months[..Runs], months[Runs..]);

        MonthRun Live(int index) => MonthRun.Of(this, Seed + (index % Runs), tuned: index < Runs);
    }

    private void Validate(int jobs)
    {
        SimulationPlan.Require("`Runs`", Runs, 1, SimulationPlan.MostRuns);
        SimulationPlan.Require("`Jobs`", jobs, 1, int.MaxValue);

        // These refusals come before the wait for training.
        var model = NewModel(Seed);
        if (Teacher is TeacherKind.Targets or TeacherKind.Inputs)
        {
            MonthUser.PolicyOf(Teacher).Adaptation.RequireOf(model);
        }
        else if (model.Encoder is not null)
        {
            throw new InvalidInputException("A model with an encoder cannot adapt from the cursor. Leave out `Encode`.");
        }
    }
}
