using System.Numerics;
using Betz.Models;
using Betz.Recordings;

namespace Betz.Evaluation;

/// <summary>
/// Regresses each standardised channel on the movement, and compares the slopes with those of training. Slopes are measured by
/// the swing that they would give over this recording's movement, so a direction that was hardly visited counts for little.
/// </summary>
internal static class TuningComparison
{
    /// <summary>A turn of about 55°, or the loss of nine tenths.</summary>
    private const double ChangedShare = 0.9;

    /// <summary>In a channel's spreads. Smaller differences come and go within a day.</summary>
    private const double SmallestSwing = 0.085;

    /// <summary>Movement is smooth, so a recording has about one independent sample in this time.</summary>
    private const double SecondsPerSample = 0.5;

    private const double TimesNoise = 1.75;

    /// <summary>Null if the model holds no tuning, or the recording shows no movement.</summary>
    public static (double Change, bool IsClear)[]? Of(Model model, Recording recording, BinRange part, ChannelLevel[] levels)
    {
        var axes = model.Output.MovementAxes(model.Outputs);
        if (recording.Outputs == 0 || model.InputScaler.Aligner is not { } trained || trained.Dimensions != axes.Length)
        {
            return null;
        }

        var moves = CentredMoves(recording, part, axes, trained.TypicalSpeed);
        var covariance = moves.Aggregate(default(Matrix4x4), (sum, move) =>
            sum + (Aligner.Outer(new Vector4(move.Velocity, 0)) * (1f / moves.Count)));
        var power = covariance.M11 + covariance.M22 + covariance.M33;
        if (!(power > 0) || !Matrix4x4.Invert((covariance * (1 / power)) + (Matrix4x4.Identity * 1e-3f), out var inverse))
        {
            return null;
        }

        var samples = moves.Count * Math.Min(1, recording.BinSeconds / SecondsPerSample);
        var noise = Math.Max(SmallestSwing, TimesNoise * Math.Sqrt(axes.Length / samples));
        return [.. Effects(recording, moves, levels).Select(Compare)];

        (double, bool) Compare(Vector3 effect, int channel)
        {
            var (then, now) = (trained.TuningOf(channel), Vector3.TransformNormal(effect, inverse) / power);
            var difference = Swing(now - then);
            var change = difference / Math.Max(Swing(then), Swing(now));
            return (change, change > ChangedShare && difference > noise);
        }

        double Swing(Vector3 slopes) => Math.Sqrt(Math.Max(0, Vector3.Dot(slopes, Vector3.TransformNormal(slopes, covariance))));
    }

    private static List<(int Bin, Vector3 Velocity)> CentredMoves(Recording recording, BinRange part, int[] axes, float unit)
    {
        var moves = new List<(int Bin, Vector3 Velocity)>();
        for (var bin = part.Start; bin < part.End; bin++)
        {
            var velocity = Vector3.Zero;
            for (var axis = 0; axis < axes.Length; axis++)
            {
                velocity[axis] = recording.Target(bin)[axes[axis]] / unit;
            }

            if (float.IsFinite(velocity.LengthSquared()))
            {
                moves.Add((bin, velocity));
            }
        }

        var mean = moves.Aggregate(Vector3.Zero, (sum, move) => sum + move.Velocity) / moves.Count;
        return moves.ConvertAll(move => (move.Bin, move.Velocity - mean));
    }

    /// <summary>Each standardised channel's covariance with the movement. A missing value counts as the mean.</summary>
    private static Vector3[] Effects(Recording recording, List<(int Bin, Vector3 Velocity)> moves, ChannelLevel[] levels)
    {
        var effects = new Vector3[levels.Length];
        var scales = Array.ConvertAll(levels, level => (level.Now.Mean, Divisor: level.PresentUnit * moves.Count));
        foreach (var (bin, velocity) in moves)
        {
            var input = recording.Input(bin);
            for (var c = 0; c < effects.Length; c++)
            {
                var share = float.IsFinite(input[c]) ? (input[c] - scales[c].Mean) / scales[c].Divisor : 0;
                effects[c] += velocity * (float)share;
            }
        }

        return effects;
    }
}
