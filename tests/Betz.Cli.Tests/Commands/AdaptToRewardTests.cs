using Betz.Models;

namespace Betz.Cli.Tests.Commands;

public sealed class AdaptToRewardTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string data;
    private readonly string model;

    public AdaptToRewardTests() => (data, model) = (Simulated.Recording(1200).WriteCsv(folder["day.csv"]), folder["m.betz"]);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Reward_changes_the_weights_and_is_shown_beside_its_control()
    {
        Train("banditron");
        var scored = Cli.Json("eval", model, data, "--adapt", "reward", "--skip", "10s", "-o", folder["rewarded.betz"]);
        Assert.Equal(1000, (int)scored["control"]!["bins"]!);
        Assert.InRange((double)scored["score"]!["r2"]!, Math.Max(0, (double)scored["control"]!["r2"]!) + 0.2, 1);

        // Following the inputs is part of both, so only the reward can tell them apart.
        Cli.Text("eval", model, data, "--adapt", "inputs", "-o", folder["tracked.betz"]);
        Assert.NotEqual(Outputs("tracked.betz"), Outputs("rewarded.betz"));

        float[] Outputs(string name) => Model.Load(folder[name]).Steps(Simulated.Recording(1200), 0, 1200, learn: false);
    }

    [Theory]
    [InlineData("banditron", "targets", "--adapt reward")]
    [InlineData("kalman", "reward", "cannot learn from reward")]
    public void The_wrong_kind_of_teaching_is_refused(string decoder, string adapt, string remedy)
    {
        Train(decoder);
        Assert.Contains(remedy, Cli.Refusal("eval", model, data, "--adapt", adapt), StringComparison.Ordinal);
    }

    private void Train(string decoder) =>
        Cli.Text("train", data, "--decoder", decoder, "--inputs", "ch*", "--targets", "vx,vy", "-o", model);
}
