using System.Numerics;
using System.Numerics.Tensors;
using Betz.Numerics;

namespace Betz.Simulation.Month;

/// <summary>Channels that encode a push linearly, along two axes that turn a little each night.</summary>
internal sealed class DriftingArray
{
    private const double Noise = 0.3, BaselineWander = 0.2;

    private readonly MonthScene scene;
    private readonly Rng nights;
    private readonly Matrix axes, fresh;
    private readonly double[] usualRates, rates;

    public DriftingArray(MonthScene scene, long seed)
    {
        this.scene = scene;
        nights = new Rng(seed);
        axes = new Matrix(2, scene.Channels);
        fresh = new Matrix(2, scene.Channels);
        DrawAxes(axes);
        usualRates = [.. Enumerable.Range(0, scene.Channels).Select(_ => 0.1 + (0.7 * nights.NextDouble()))];
        rates = [.. usualRates];
    }

    public void Fire(Vector2 push, Span<float> bin, Rng rng)
    {
        for (var c = 0; c < bin.Length; c++)
        {
            var signal = scene.Tuning * ((axes[0, c] * push.X) + (axes[1, c] * push.Y));
            bin[c] = scene.Spikes
                ? rng.Poisson(Math.Max(0, rates[c] + (Math.Sqrt(rates[c]) * signal / Noise)))
                : (float)(signal + (Noise * rng.Normal()));
        }
    }

    public void PassNight()
    {
        if (scene.Kept == 1)
        {
            return;
        }

        DrawAxes(fresh);
        for (var axis = 0; axis < 2; axis++)
        {
            var old = axes.Row(axis);
            var away = fresh.Row(axis);
            TensorPrimitives.MultiplyAdd(old, -TensorPrimitives.Dot(old, away), away, away);
            var sine = Math.Sqrt(1 - (scene.Kept * scene.Kept));
            TensorPrimitives.Multiply(old, (float)scene.Kept, old);
            TensorPrimitives.MultiplyAdd(away, (float)sine / TensorPrimitives.Norm(away), old, old);
        }

        for (var c = 0; c < rates.Length; c++)
        {
            rates[c] = usualRates[c] * Math.Exp(BaselineWander * nights.Normal());
        }
    }

    private void DrawAxes(Matrix orthonormal)
    {
        var drawn = new Matrix(2, scene.Channels);
        for (var c = 0; c < scene.Channels; c++)
        {
            drawn[0, c] = (float)nights.Normal();
            drawn[1, c] = (float)nights.Normal();
        }

        PolarFactor.Of(drawn, orthonormal);
    }
}
