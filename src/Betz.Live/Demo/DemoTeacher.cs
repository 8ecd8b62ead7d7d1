using Betz.Evaluation;
using Betz.Models;
using Betz.Running;
using Betz.Simulation.Loop;
using Betz.Simulation.Protocol;

namespace Betz.Live.Demo;

/// <summary>What the demo's rig tells the served model.</summary>
/// <param name="Name">As the page and the controls have it.</param>
/// <param name="Calibrated">The model that it starts from, which is only ever copied.</param>
/// <param name="Adaptation">How the server learns from it.</param>
internal sealed record DemoTeacher(string Name, Model Calibrated, Adaptation Adaptation)
{
    public bool TellsGoal { get; init; }

    /// <summary>The share of the neurons that a disruption hits.</summary>
    public double Share { get; init; } = 0.9;

    /// <summary>The teachers, the one to begin with first, and the neurons that all were calibrated on.</summary>
    public static (DemoTeacher[] Teachers, Population Neurons) Calibrate(SimulationPlan plan, long seed)
    {
        // Centred inputs, which the aligner needs, slow the decoder's own recovery from silent neurons. So there are two models.
        var plain = new Session(plan, seed, tuned: true);
        var aligned = new Session(plan, seed, tuned: true);
        plain.Calibrate();
        aligned.CalibrateWithAligner();
        plain.Model.OutputNames = aligned.Model.OutputNames = ["x", "y"];
        DemoTeacher[] teachers =
        [
            new("intent", plain.Model, plain.Model.OwnAdaptation()),
            new("goals", aligned.Model, Adaptation.Cursor) { TellsGoal = true },

            // Goals are inferred from the tuning that is left, and after a remap of 75 % there can be too little.
            new("cursor", aligned.Model, Adaptation.Cursor) { Share = 0.6 },
        ];
        return (teachers, plain.Population);
    }
}
