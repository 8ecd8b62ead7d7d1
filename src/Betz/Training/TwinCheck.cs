using Betz.Decoders.Integer;
using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;

namespace Betz.Training;

/// <summary>The frozen scores of a float model and of its integer twin on one part of a recording.</summary>
internal sealed record TwinScores(string Part, Score Float, Score Integer)
{
    public double Loss => Float.R2 - Integer.R2;
}

/// <summary>What rounding cost on the held-out parts of a recording, and what saturated in the whole of it.</summary>
internal sealed record TwinCheck(IReadOnlyList<TwinScores> Parts, Saturation Saturation)
{
    /// <summary>A larger loss of R² than this is not what rounding usually costs.</summary>
    private const double UsualLoss = 0.02;

    /// <summary>The worst loss, if it is more than usual.</summary>
    public double? UnusualLoss => Parts.Where(part => part.Loss > UsualLoss).Max(part => (double?)part.Loss);

    /// <summary>Runs copies, so both models are left as they are.</summary>
    public static TwinCheck Of(Model model, Model twin, Recording recording)
    {
        (string Name, BinRange Bins)[] parts = [("validation", recording.Split.Validation), ("test", recording.Split.Test)];
        var scores =
            from part in parts
            where recording.ValidBins(part.Bins) > 1
            let playback = new Playback(recording, part.Bins)
            select new TwinScores(part.Name, playback.Run(model.Clone()), playback.Run(twin.Clone()));
        var copy = twin.Clone();
        new Playback(recording, new BinRange(0, recording.Bins)).Run(copy);
        return new TwinCheck([.. scores], ((IntegerDecoder)copy.Decoder).Saturation);
    }
}
