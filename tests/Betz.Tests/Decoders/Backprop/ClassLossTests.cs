using Betz.Decoders.Backprop;

namespace Betz.Tests.Decoders.Backprop;

public class ClassLossTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(500)]
    public void The_derivative_matches_finite_differences_however_large_the_scores(float offset)
    {
        const double nudge = 1e-4;
        float[] scores = [.. new[] { 0.25f, -1, 2, 0.5f, 0, -0.75f }.Select(score => score + offset)];
        var errors = new float[scores.Length];
        new ClassLoss((_, target) => (int)target).Differentiate(scores, [1, 2], errors);
        Assert.All(errors, (error, i) => Assert.Equal((Loss(i, nudge) - Loss(i, -nudge)) / (2 * nudge), error, 1e-5));

        double Loss(int at, double by)
        {
            var z = scores.Select((score, i) => score + (i == at ? by : 0)).ToArray();
            return (Math.Log(z[..3].Sum(Math.Exp)) - z[1] + Math.Log(z[3..].Sum(Math.Exp)) - z[5]) / 2;
        }
    }
}
