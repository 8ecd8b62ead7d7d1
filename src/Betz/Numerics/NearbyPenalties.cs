namespace Betz.Numerics;

/// <summary>
/// Solves (G + λ I) x = b for several λ with the factor for one λ₀. With M = (G + λ₀ I)⁻¹ each is (I + (λ − λ₀) M) x = M b, so
/// one Lanczos sequence of M serves them all. Whatever G is, the condition number is at most the ratio of λ and λ₀.
/// </summary>
internal static class NearbyPenalties
{
    /// <summary>The error of a solution as a share of its length: less than rounding it to single precision adds.</summary>
    private const double Tolerance = 1e-8;

    /// <summary>About what a ratio of 100 takes at worst. Further steps would cost more than another factorisation.</summary>
    private const int MostSteps = 100;

    /// <summary>Returns a solution for each penalty, or null where none was reached.</summary>
    public static double[]?[] Solve(Strips factor, double factoredPenalty, double[] penalties, double[] right)
    {
        double[] previous = new double[right.Length], current = [.. right];
        Substitution.Solve(factor, current);
        var startLength = Normalise(current);
        var systems = Array.ConvertAll(penalties, penalty => new Shifted(penalty, factoredPenalty, right.Length, startLength));
        var coupling = 0.0;
        for (var step = 0; step < MostSteps && !systems.All(system => system.IsSolved); step++)
        {
            double[] next = [.. current];
            Substitution.Solve(factor, next);
            AddScaled(previous, -coupling, next);
            var diagonal = Dot(next, current);
            AddScaled(current, -diagonal, next);
            var nextCoupling = Normalise(next);
            foreach (var system in systems.Where(system => !system.IsSolved))
            {
                system.Extend(current, coupling, diagonal, nextCoupling);
            }

            (previous, current, coupling) = (current, next, nextCoupling);
        }

        return Array.ConvertAll(systems, system => system.IsSolved ? system.Solution : null);
    }

    // A plain loop, since the order of a library's vector sums can depend on where an array lies in memory.
    private static double Dot(double[] left, double[] right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    private static void AddScaled(double[] values, double scale, double[] sums)
    {
        for (var i = 0; i < values.Length; i++)
        {
            sums[i] += scale * values[i];
        }
    }

    /// <summary>Returns the length that the vector had. One of zeros stays so.</summary>
    private static double Normalise(double[] vector)
    {
        var length = Math.Sqrt(Dot(vector, vector));
        for (var i = 0; length > 0 && i < vector.Length; i++)
        {
            vector[i] /= length;
        }

        return length;
    }

    /// <summary>Conjugate gradients for one penalty, as the elimination of its tridiagonal matrix a row at a time.</summary>
    private sealed class Shifted(double penalty, double factoredPenalty, int size, double startLength)
    {
        private readonly double shift = penalty - factoredPenalty;
        private readonly double leastEigenvalue = Math.Min(1, penalty / factoredPenalty);
        private readonly double[] direction = new double[size];
        private double pivot = 1, residual = startLength;

        public double[] Solution { get; } = new double[size];

        public bool IsSolved { get; private set; }

        /// <summary>Takes in a Lanczos vector, and its row of M's tridiagonal form.</summary>
        public void Extend(double[] vector, double before, double diagonal, double after)
        {
            var link = shift * before;
            pivot = 1 + (shift * diagonal) - (link * link / pivot);
            for (var i = 0; i < direction.Length; i++)
            {
                direction[i] = (vector[i] - (link * direction[i])) / pivot;
            }

            AddScaled(direction, residual, Solution);
            residual *= -shift * after / pivot;
            IsSolved = Math.Abs(residual) / leastEigenvalue <= Tolerance * Math.Sqrt(Dot(Solution, Solution));
        }
    }
}
