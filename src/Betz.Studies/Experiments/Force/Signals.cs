using Betz.Patterns;

namespace Betz.Studies.Experiments.Force;

/// <summary>The signals that a generator is taught: endless, with one value for each of its steps. The array is reused.</summary>
internal static class Signals
{
    public const int Pitches = 5, ClockPulses = 16;

    public const double PhraseSeconds = 4;

    /// <summary>The seconds that one unit of Lorenz's time takes.</summary>
    private const double LorenzUnit = 0.5;

    private const string Melody = "EEFGGFEDCCDEEDD";
    private const double NoteSeconds = 0.25;

    public static IEnumerable<float[]> Sine() => OfTime(1, (t, _) => Math.Sin(Math.Tau * 5 * t));

    /// <summary>Oscillators at 2 and 3 Hz, each of which bends the other's phase. Together they repeat every second.</summary>
    public static IEnumerable<float[]> Coupled() =>
        OfTime(2, (t, i) => Math.Sin((Math.Tau * (2 + i) * t) + (0.5 * Math.Sin(Math.Tau * (3 - i) * t))));

    /// <summary>The first phrase of the Ode to Joy: half-sine pulses on one output for each pitch, the last note held.</summary>
    public static IEnumerable<float[]> Song() => OfTime(Pitches, (t, pitch) =>
    {
        var beat = t % PhraseSeconds / NoteSeconds;
        var note = Math.Min((int)beat, Melody.Length - 1);
        return Melody[note] == "CDEFG"[pitch] ? Math.Sin(Math.PI * (beat - note) / (note == Melody.Length - 1 ? 2 : 1)) : 0;
    });

    /// <summary>Half-sine pulses on one input after another, which tell the place in the phrase.</summary>
    public static IEnumerable<float[]> Clock() => OfTime(ClockPulses, (t, pulse) =>
        (t % PhraseSeconds / PhraseSeconds * ClockPulses) - pulse is >= 0 and < 1 and var phase ? Math.Sin(Math.PI * phase) : 0);

    /// <summary>Lorenz's system (σ 10, ρ 28, β 8/3) by the midpoint rule, as x, y and z − 25, each over 20.</summary>
    public static IEnumerable<float[]> Lorenz()
    {
        var (values, h) = (new float[3], PatternGenerator.StepSeconds / LorenzUnit);
        for (var (x, y, z) = (-5.0, -7.0, 20.0); ;)
        {
            var (dx, dy, dz) = Flow(x, y, z);
            (dx, dy, dz) = Flow(x + (h / 2 * dx), y + (h / 2 * dy), z + (h / 2 * dz));
            (x, y, z) = (x + (h * dx), y + (h * dy), z + (h * dz));
            (values[0], values[1], values[2]) = ((float)x / 20, (float)y / 20, (float)(z - 25) / 20);
            yield return values;
        }

        static (double, double, double) Flow(double x, double y, double z) =>
            (10 * (y - x), (x * (28 - z)) - y, (x * y) - (8 * z / 3));
    }

    private static IEnumerable<float[]> OfTime(int count, Func<double, int, double> value)
    {
        var values = new float[count];
        for (var step = 0L; ; step++)
        {
            for (var i = 0; i < count; i++)
            {
                values[i] = (float)value(step * PatternGenerator.StepSeconds, i);
            }

            yield return values;
        }
    }
}
