using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Betz.Numerics;
using Betz.State;

namespace Betz.Models;

/// <summary>
/// Turns today's standardised bins into those of the day of calibration. Each channel is taken to be s = o + Eᵀu + noise, for
/// an intent u of typical length 1. The plane of today's E is turned onto that of the first day's. docs/cursor.md has the rest.
/// </summary>
internal sealed class Aligner
{
    public const int MostAxes = 3;

    /// <summary>Keeps a long push in one direction from making the regression singular.</summary>
    private const float Ridge = 0.03f;

    /// <summary>In standard deviations: one artefact teaches no more than this.</summary>
    private const float LargestResidual = 6;

    /// <summary>
    /// Tuning is believed above this share of its usual strength, and this multiple of what noise alone would fit.
    /// </summary>
    private const float ShareOfUsual = 0.35f, TimesNoise = 1.5f;

    /// <summary>In typical intents.</summary>
    private const float LargestTrim = 0.3f;

    private readonly Matrix firstAxes, axes, tuning, unmixing, proposal;
    private readonly float[] offset, causes, firstStrength, usualStrength, residual, trim, typicalSpeed;
    private readonly byte[] hasTurned;

    public Aligner(int channels, int dimensions)
    {
        Dimensions = dimensions;
        firstAxes = State.Matrix("first_axes", dimensions, channels, StateRole.Weights);
        axes = State.Matrix("axes", dimensions, channels, StateRole.Weights);
        offset = State.Array<float>("offset", channels, StateRole.Weights);
        trim = State.Array<float>("trim", MostAxes, StateRole.Weights);
        typicalSpeed = State.Array<float>("typical_speed", 1, StateRole.Learning);
        hasTurned = State.Array<byte>("has_turned", 1, StateRole.Weights);
        tuning = State.Matrix("tuning", dimensions, channels, StateRole.Learning);
        unmixing = State.Matrix("unmixing", dimensions, dimensions, StateRole.Learning);
        causes = State.Array<float>("causes", 16, StateRole.Learning);
        firstStrength = State.Array<float>("first_strength", 1, StateRole.Learning);
        usualStrength = State.Array<float>("usual_strength", 1, StateRole.Learning);
        proposal = State.Matrix("proposal", dimensions, channels, StateRole.Scratch);
        residual = State.Array<float>("residual", channels, StateRole.Scratch);
    }

    public DecoderState State { get; } = new();

    public int Dimensions { get; }

    /// <summary>o: each standardised channel when the person wants nothing.</summary>
    public ReadOnlySpan<float> Offset => offset;

    /// <summary>Until it has, bins pass unchanged.</summary>
    public bool HasTurned => hasTurned[0] != 0;

    /// <summary>How far a typical intent moved the population on the first day, in standard deviations.</summary>
    public float FirstStrength => firstStrength[0];

    /// <summary>The root mean square speed of the calibration, in the targets' units: an intent of length 1.</summary>
    public float TypicalSpeed => typicalSpeed[0];

    /// <summary>The running mean of c cᵀ, for the causes c = (u, 1) with u padded to three.</summary>
    private ref Matrix4x4 Causes => ref MemoryMarshal.Cast<float, Matrix4x4>(causes.AsSpan())[0];

    /// <summary>
    /// Starts from the calibration's means of c cᵀ and c sᵀ. False if the outputs do not move the channels independently.
    /// </summary>
    public bool Start(Matrix4x4 meanCauses, Matrix meanEffects, float speed)
    {
        typicalSpeed[0] = speed;
        Causes = meanCauses;
        if (!Matrix4x4.Invert(WithRidge(meanCauses, 1e-4f), out var inverse))
        {
            return false;
        }

        for (var cause = 0; cause < 4; cause++)
        {
            for (var axis = 0; axis < Dimensions; axis++)
            {
                TensorPrimitives.MultiplyAdd(meanEffects.Row(cause), inverse[axis, cause], tuning.Row(axis), tuning.Row(axis));
            }

            TensorPrimitives.MultiplyAdd(meanEffects.Row(cause), inverse[3, cause], offset, offset);
        }

        var root = PolarFactor.Of(tuning, firstAxes);
        firstAxes.Values.CopyTo(axes.Values);
        for (var entry = 0; entry < Dimensions * Dimensions; entry++)
        {
            var (row, column) = Math.DivRem(entry, Dimensions);
            unmixing[row, column] = root[row, column];
        }

        usualStrength[0] = firstStrength[0] = StrengthOf(root);
        var squares = TensorPrimitives.SumOfSquares(axes.Values);
        return State.IsSound() && Math.Abs(squares - Dimensions) < 0.01f;
    }

    /// <summary>A column of E: how far a typical intent along each axis moves a standardised channel.</summary>
    public Vector3 TuningOf(int channel)
    {
        var slopes = Vector3.Zero;
        for (var axis = 0; axis < Dimensions; axis++)
        {
            slopes[axis] = tuning[axis, channel];
        }

        return slopes;
    }

    /// <summary>Takes the push out along today's axes, and puts it in place of whatever lay along the first day's.</summary>
    public void Align(Span<float> bin)
    {
        var push = Project(axes, bin);
        Add(axes, -push, bin);
        Add(firstAxes, push + new Vector3(trim) - Project(firstAxes, bin), bin);
    }

    /// <summary>The intent that one standardised bin shows, by least squares.</summary>
    public Vector3 ShownIntent(ReadOnlySpan<float> bin)
    {
        var push = Project(axes, bin);
        var intent = Vector3.Zero;
        for (var entry = 0; entry < Dimensions * Dimensions; entry++)
        {
            var (row, column) = Math.DivRem(entry, Dimensions);
            intent[row] += unmixing[row, column] * push[column];
        }

        return intent;
    }

    /// <summary>Adds a constant intent to what the decoder is shown, to cancel a bias of its own.</summary>
    public void Trim(Vector3 step)
    {
        var limit = new Vector3(LargestTrim * FirstStrength);
        Vector3.Clamp(new Vector3(trim) + (FirstStrength * step), -limit, limit).CopyTo(trim);
    }

    /// <summary>The mean square of a shift of the channels, less what an intent could explain.</summary>
    public float UnexplainedSquare(ReadOnlySpan<float> shift)
    {
        var explained = 0f;
        for (var axis = 0; axis < Dimensions; axis++)
        {
            explained += MathF.Pow(TensorPrimitives.Dot(axes.Row(axis), shift), 2);
        }

        return (TensorPrimitives.SumOfSquares(shift) - explained) / shift.Length;
    }

    /// <summary>
    /// One step of recursive least squares, in which a NaN teaches nothing. The baseline is fitted with the tuning, or a
    /// long push
    /// would be taken for it. Returns how far it moved, for the input scaling to take over.
    /// </summary>
    public ReadOnlySpan<float> Learn(ReadOnlySpan<float> bin, Vector3 intent, float share, float baselineShare)
    {
        var cause = new Vector4(intent, 1);
        Causes = Matrix4x4.Lerp(Causes, Outer(cause), share);
        Matrix4x4.Invert(WithRidge(Causes, Ridge), out var inverse);
        var step = share * Vector4.Transform(cause, inverse);
        TensorPrimitives.Subtract(bin, offset, residual);
        Add(tuning, -intent, residual);
        Finite.Limit(residual, LargestResidual);
        for (var axis = 0; axis < Dimensions; axis++)
        {
            TensorPrimitives.MultiplyAdd(residual, step[axis], tuning.Row(axis), tuning.Row(axis));
        }

        TensorPrimitives.Multiply(residual, step.W * baselineShare / share, residual);
        return residual;
    }

    /// <summary>
    /// Turns the axes onto the tuning. They keep unit length, or the gain would drift with the labels' doubt. They stay put, and
    /// the result is false, while labels find little tuning, as when goals are shown to somebody who rests.
    /// </summary>
    /// <param name="share">That of a lesson, which says how much noise the tuning holds.</param>
    /// <param name="forgetting">The share by which the usual strength may fade.</param>
    public bool Turn(float share, float forgetting)
    {
        var strength = StrengthOf(PolarFactor.Of(tuning, proposal));
        usualStrength[0] = float.MaxNumber(strength, (1 - forgetting) * usualStrength[0]);
        var intentSquare = (Causes.M11 + Causes.M22 + Causes.M33) / Dimensions;
        var noise = MathF.Sqrt(offset.Length * share / 2 / (intentSquare + Ridge));
        if (!(strength > Math.Max(ShareOfUsual * usualStrength[0], TimesNoise * noise)))
        {
            return false;
        }

        proposal.Values.CopyTo(axes.Values);
        hasTurned[0] = 1;
        return true;
    }

    public static Matrix4x4 Outer(Vector4 cause) =>
        Matrix4x4.Create(cause.X * cause, cause.Y * cause, cause.Z * cause, cause.W * cause);

    private static Matrix4x4 WithRidge(Matrix4x4 causes, float ridge) => causes + Matrix4x4.CreateScale(ridge) with { M44 = 0 };

    /// <summary>A mean of E's singular values that the weakest dominates.</summary>
    private float StrengthOf(Matrix4x4 inverseRoot)
    {
        var squares = 0f;
        for (var axis = 0; axis < Dimensions; axis++)
        {
            squares += inverseRoot[axis].LengthSquared();
        }

        return MathF.Sqrt(Dimensions / squares);
    }

    private Vector3 Project(Matrix onto, ReadOnlySpan<float> bin)
    {
        var push = Vector3.Zero;
        for (var axis = 0; axis < Dimensions; axis++)
        {
            push[axis] = TensorPrimitives.Dot(onto.Row(axis), bin) - TensorPrimitives.Dot(onto.Row(axis), offset);
        }

        return push;
    }

    private void Add(Matrix along, Vector3 push, Span<float> bin)
    {
        for (var axis = 0; axis < Dimensions; axis++)
        {
            TensorPrimitives.MultiplyAdd(along.Row(axis), push[axis], bin, bin);
        }
    }
}
