using System.Numerics;
using System.Numerics.Tensors;
using Betz.Decoders;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;

namespace Betz.Training;

/// <summary>Measures how each channel encodes the movement, which is what adapting from the cursor later returns to.</summary>
internal static class TuningFit
{
    /// <summary>Gives the model an aligner for the day whose scaling it has, if its outputs can be those of a cursor.</summary>
    public static void Apply(Model model, Recording recording)
    {
        var movement = model.Output.MovementAxes(model.Outputs);
        if (movement.Length is 0 or > Aligner.MostAxes || model.Encoder is not null)
        {
            return;
        }

        var train = recording.Split.Train;
        int[] bins = [.. Enumerable.Range(train.Start, train.Length).Where(recording.IsValid)];
        var typicalSpeed = (float)Math.Sqrt(bins.Average(bin => (double)Velocity(bin).LengthSquared()));
        var causes = default(Matrix4x4);
        var effects = new Matrix(4, model.Channels);
        var standardised = new float[model.Channels];
        foreach (var bin in bins)
        {
            var cause = new Vector4(Velocity(bin) / typicalSpeed, 1);
            causes += Aligner.Outer(cause);
            model.InputScaler.Standardise(recording.Input(bin), standardised);
            Artefacts.Clip(standardised, standardised);
            for (var row = 0; row < effects.Rows; row++)
            {
                TensorPrimitives.MultiplyAdd(standardised, cause[row] / bins.Length, effects.Row(row), effects.Row(row));
            }
        }

        var aligner = new Aligner(model.Channels, movement.Length);
        model.InputScaler.Aligner = aligner.Start(causes * (1f / bins.Length), effects, typicalSpeed) ? aligner : null;

        Vector3 Velocity(int bin)
        {
            var velocity = Vector3.Zero;
            for (var axis = 0; axis < movement.Length; axis++)
            {
                velocity[axis] = recording.Target(bin)[movement[axis]];
            }

            return velocity;
        }
    }
}
