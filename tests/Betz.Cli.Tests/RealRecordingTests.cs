namespace Betz.Cli.Tests;

/// <summary>Floors on real recordings, with default settings.</summary>
public class RealRecordingTests
{
    private static readonly string[] IndyDays =
        [.. new[] { "0407", "0411", "0419" }.Select(day => Paths.Shared($"data/indy/indy_2016{day}.npz"))];

    [TheoryNeeding(Need.Shared)]
    [InlineData("hebbian", "r", 0.74)]
    [InlineData("kalman", "r2", 0.309)]
    [InlineData("wiener", "r2", 0.518)]
    public void The_mean_test_score_over_the_Indy_days_holds(string decoder, string measure, double floor) =>
        Assert.InRange(
            IndyDays.Average(day => (double)Cli.Json("train", day, "--decoder", decoder)["test"]![measure]!), floor, 1);

    [FactNeeding(Need.Shared)]
    public void One_pass_of_the_default_decoder_is_enough_for_a_good_score() =>
        Assert.InRange(IndyDays.Average(day => (double)Cli.Json("train", day, "--epochs", "1")["test"]!["r2"]!), 0.62, 1);

    [FactNeeding(Need.Shared)]
    public void The_default_decoder_follows_later_days_with_and_without_labels()
    {
        using var folder = new ScratchFolder();
        Cli.Json("train", IndyDays[0], "--epochs", "10", "-o", folder["m.betz"]);
        Assert.InRange(Mean("inputs", "score"), 0.58, 1);
        Assert.InRange(Mean("targets", "score"), 0.70, 1);
        Assert.InRange(Mean("targets", "control"), -1, 0.15);

        double Mean(string adapt, string key) =>
            IndyDays[1..].Average(day =>
                (double)Cli.Json("eval", folder["m.betz"], day, "--adapt", adapt, "--skip", "120s")[key]!["r2"]!);
    }

    [FactNeeding(Need.Shared)]
    public void A_cell_of_unit_slots_scores_as_the_same_day_does_from_NumPy()
    {
        var fromMat = Cli.Json(
            "train", Paths.Shared("data/indy/s2.mat"), "--inputs", "bin_firing_rate", "--channels", "1-96",
            "--targets", "vel_f", "--target-columns", "2,3", "--bin", "64ms", "--decoder", "kalman");
        Assert.Equal((double)Cli.Json("train", IndyDays[1], "--decoder", "kalman")["test"]!["r2"]!,
            (double)fromMat["test"]!["r2"]!, 4);
    }
}
