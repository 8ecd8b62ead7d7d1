namespace Betz.Cli.Tests.Redis;

/// <summary>The scenarios are in rig.py, since the client is one that we did not write.</summary>
public sealed class RedisTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [FactNeeding(Need.Redis)]
    public void Entries_with_only_samples_are_decoded_as_by_decode() => Run("plain", "none");

    [FactNeeding(Need.Redis)]
    public void A_decoder_that_looks_ahead_answers_each_bin_under_its_own_id() => Run("looking_ahead", "none", "rtnet");

    [FactNeeding(Need.Redis)]
    public void A_BRAND_node_takes_its_parameters_from_the_graph_and_learns() => Run("node", "targets");

    [FactNeeding(Need.Redis)]
    public void Rewards_teach_as_they_do_on_standard_input() => Run("rewarded", "reward", "banditron");

    [FactNeeding(Need.Redis)]
    public void The_cursor_teaches_as_it_does_on_standard_input() => Run("pointed", "none");

    [FactNeeding(Need.Redis)]
    public void Bad_entries_get_errors_and_leave_the_model_untouched() => Run("bad_entries", "targets");

    [FactNeeding(Need.Redis)]
    public void Learning_goes_on_across_a_restart_of_Redis() => Run("restart", "targets");

    [FactNeeding(Need.Redis)]
    public void Replies_wait_while_Redis_is_full_and_those_left_at_the_end_are_reported() => Run("full", "targets");

    [FactNeeding(Need.Redis)]
    public void Finer_bins_are_each_answered_with_the_rig_s_own_fields() => Run("finer", "none");

    [FactNeeding(Need.Redis)]
    public void Labels_from_another_node_find_their_bins_by_its_clocks() => Run("labelled_by_another_node", "none");

    [FactNeeding(Need.Redis)]
    public void The_output_stream_keeps_the_whole_session() => Run("whole", "none", "kalman");

    [FactNeeding(Need.Redis)]
    public void The_output_stream_is_bounded_on_request() => Run("bounded", "none");

    [FactNeeding(Need.Redis)]
    public void A_Redis_that_cannot_be_used_stops_the_server() => Run("unusable", "none");

    [Theory]
    [InlineData("--input-stream a", "needs a Redis")]
    [InlineData("-n decoder", "needs a Redis")]
    [InlineData("-s absent.sock --input-stream a", "--output-stream")]
    [InlineData("-s absent.sock --input-stream a --output-stream a", "its own replies")]
    [InlineData("-s absent.sock --input-stream a --output-stream b --input-dtype int7", "int8, uint8")]
    public void Incomplete_options_are_refused(string options, string words) =>
        Assert.Contains(words, Cli.Refusal(["serve", "m.betz", .. options.Split(' ')]));

    private void Run(string scenario, string adapt, string decoder = "cascade")
    {
        var data = Simulated.Recording(200).WriteCsv(folder["data.csv"]);
        Cli.Json("train", data, "--decoder", decoder, "--epochs", "1", "-o", folder["m.betz"]);
        Cli.Json("decode", folder["m.betz"], data, "--adapt", adapt, "-o", folder["decoded.csv"]);
        var rig = Path.Combine(Paths.Repository, "tests", "Betz.Cli.Tests", "Redis", "rig.py");
        var outcome = ChildProcess.Run(Needs.Python, rig, typeof(Tool).Assembly.Location, folder.Root, scenario);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
    }
}
