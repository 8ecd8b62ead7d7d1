namespace Betz.Decoders.Backprop;

/// <summary>How the trainer works, with lengths in bins. The settings of the same names say what each is.</summary>
internal sealed record BackpropPlan(int Steps, int WarmupSteps, int Batch, double Repeats, double Averaging, AdamSettings Adam)
{
    public ILoss Loss { get; init; } = new SquaredError();

    public IWeightRule? Rule { get; init; }
}

/// <summary>With <paramref name="Decoupled"/> decay this is AdamW (Loshchilov and Hutter 2019). A clip of 0 is none.</summary>
internal sealed record AdamSettings(double Rate, double WeightDecay, bool Decoupled, double Clip);
