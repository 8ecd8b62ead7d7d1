using System.Text.Json;
using Betz.Models;
using Betz.Recordings;
using Betz.Training;

namespace Betz.Tests.Decoders;

public class LinearDecoderTests
{
    // Both references read the CSV that the test writes, scale it, and print their predictions for the last 100 bins.
    private const string Preamble = """
        import json, sys
        import numpy as np, scipy.linalg as la
        table = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
        x, y, n = table[:, 1:-2], table[:, -2:], int(0.7 * len(table))
        z = (x - x[:n].mean(0)) / (x[:n].std(0) + 0.2 * x[:n].std(0).mean())
        centre, scale = y[:n].mean(0), y[:n].std(0)
        y = (y - centre) / scale
        def report(p): print(json.dumps((np.array(p)[-100:] * scale + centre).ravel().tolist()))

        """;

    [FactNeeding(Need.Python)]
    public void Kalman_equals_the_textbook_filter_at_the_Riccati_solution() => AssertMatches("kalman shrinkage=1e-9", """
        A = la.lstsq(y[:n - 1], y[1:n])[0].T
        H = la.lstsq(y[:n], z[:n])[0].T
        W, Q = np.cov((y[1:n] - y[:n - 1] @ A.T).T, bias=True), np.cov((z[:n] - y[:n] @ H.T).T, bias=True)
        P = la.solve_discrete_are(A.T, H.T, W, Q)
        K = P @ H.T @ la.inv(H @ P @ H.T + Q)
        states = [np.zeros(2)]
        for row in z:
            states.append(A @ states[-1] + K @ (row - H @ A @ states[-1]))
        report(states)
        """);

    [FactNeeding(Need.Python)]
    public void Wiener_equals_ridge_regression_on_pooled_taps() => AssertMatches("wiener history=400ms taps=4 ridge=0.05", """
        ago = lambda k: np.vstack([np.zeros((k, z.shape[1])), z[:len(z) - k]])
        X = np.column_stack([ago(k) + ago(k + 1) for k in (0, 2, 4, 6)] + [np.ones(len(z))])
        G = X[:n].T @ X[:n]
        report(X @ la.solve(G + 0.05 * G.diagonal().mean() * np.eye(len(G)), X[:n].T @ y[:n]))
        """);

    [Fact]
    public void Wiener_recovers_a_delayed_linear_map()
    {
        var source = Simulated.Recording();
        var recording = source.Changed(
            target: (bin, axis, _) => bin < 10 ? float.NaN : 5 + (2 * source.Input(bin - 3)[axis]) - source.Input(bin)[7]);
        var model = Simulated.Model("wiener");
        Trainer.Train(model, [recording]);
        var predictions = model.Steps(recording, 0, 100);
        Assert.Equal(recording.Target(99)[0], predictions[^2], 0.1);
        Assert.Equal(recording.Target(99)[1], predictions[^1], 0.1);
    }

    [Theory]
    [InlineData("kalman")]
    [InlineData("wiener")]
    public void Dead_and_twin_channels_cost_little(string decoder)
    {
        var clean = Simulated.Recording();
        var flawed = clean.Changed((bin, channel, count) => channel switch { 0 => 0, 1 => clean.Input(bin)[2], _ => count });
        Assert.Equal(TestR2(clean), TestR2(flawed), 0.05);

        double TestR2(Recording recording) => Trainer.Train(Simulated.Model(decoder), [recording]).Test.R2;
    }

    [Theory]
    [InlineData("wiener")]
    [InlineData("wiener taps=3 ridge=0.01")]
    [InlineData("kalman")]
    [InlineData("refit-kalman")]
    public void The_number_of_threads_does_not_change_the_model(string decoder)
    {
        const int Channels = 61;
        var recording = Simulated.Recording(1000, channels: Channels)
            .Changed(target: (bin, _, goal) => bin % 50 < 4 ? float.NaN : goal);
        Assert.Equal(Train(1), Train(3));

        byte[] Train(int threads)
        {
            var model = Simulated.Model(decoder, channels: Channels);
            Trainer.Train(model, [recording], new TrainingOptions { Threads = threads });
            return Checkpoint.Serialise(model);
        }
    }

    [Fact]
    public void Wiener_keeps_the_penalty_that_does_best_on_the_validation_part()
    {
        // Both targets are alike, so that the mean R² ranks the penalties as the squared error does.
        var source = Simulated.Recording(600);
        var recording = source.Changed(target: (bin, _, _) => source.Target(bin)[0]);
        string[] ridges = ["1e-5", "1e-3", "1e-2", "3e-2", "0.1", "0.3", "1", "3"];
        Assert.Equal(ridges.Max(ValidationR2), ValidationR2("0"));

        double ValidationR2(string ridge) => Trainer.Train(Simulated.Model($"wiener ridge={ridge}"), [recording]).Validation.R2;
    }

    private static void AssertMatches(string decoder, string script)
    {
        using var folder = new ScratchFolder();
        var recording = Simulated.Recording(1000);
        var printed = ChildProcess.Python(Preamble + script, recording.WriteCsv(folder["data.csv"]));
        var expected = JsonSerializer.Deserialize<float[]>(printed)!;
        var model = Simulated.Model(decoder);
        Trainer.Train(model, [recording]);
        Assert.Equal(expected, model.Steps(recording, 0, recording.Bins)[^200..], (a, b) => Math.Abs(a - b) < 1e-3);
    }
}
