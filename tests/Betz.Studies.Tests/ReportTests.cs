using System.Xml.Linq;
using Betz.Recordings;
using Betz.Studies.Charts;
using Betz.Studies.Comparisons;
using Betz.Studies.Pages;
using Betz.Studies.Reports;
using Betz.Studies.Trials;
using Betz.Training;

namespace Betz.Studies.Tests;

public sealed class ReportTests
{
    private const string Markup = "<img src=x>&\"'";

    [Fact]
    public void Names_stay_text_in_HTML_and_SVG()
    {
        var recording = Reshaped(Simulated.Recording(400), names: [Markup, "v_{x}^{2}\u0001速"]);
        var plan = new ComparisonPlan(
            [new(Markup, Markup, recording)], Contender.Parse("<img>=kalman", new Dictionary<string, string>()), [0]);
        string[] pages =
            [Training(recording, name: Markup),
            ComparisonReport.Of((plan with { WarmUp = default }).Run(new(jobs: 1)), [Markup]).ToHtml()];
        Assert.All(pages.Select(XDocument.Parse), page =>
        {
            Assert.Empty(Named(page, "img"));
            Assert.Contains(Markup, Named(page, "h1").Single().Value, StringComparison.Ordinal);
            var drawn = Named(page, "text").Select(text => text.Value.Replace("\u200B", "", StringComparison.Ordinal)).ToList();
            Assert.Contains(Markup, drawn);
            Assert.Contains("v_{x}^{2}?速", drawn);
        });
    }

    [Fact]
    public void A_page_refers_only_to_itself_and_shows_each_layer()
    {
        var page = XDocument.Parse(Training(Simulated.Recording(400), "hebbian hidden=8,4"));
        var attributes = page.Descendants().Attributes().ToList();
        Assert.DoesNotContain(attributes, attribute => attribute.Name.LocalName is "src" or "href");
        var ids = attributes.Where(attribute => attribute.Name == "id").Select(id => $"url(#{id.Value})").ToList();
        var clips = attributes.Where(attribute => attribute.Name == "clip-path").ToList();
        Assert.Distinct(ids);
        Assert.NotEmpty(clips);
        Assert.All(clips, clip => Assert.Contains(clip.Value, ids));
        Assert.Equal(["Channel (of 24)", "Layer 1 (of 8)", "Layer 2 (of 4)"],
            attributes.Where(a => a.Name == "aria-label").Select(a => a.Value).TakeLast(3));
    }

    [Fact]
    public void The_decoded_trace_is_what_was_scored()
    {
        var (recording, model) = (Simulated.Recording(400), Simulated.Model("wiener"));
        var score = Trainer.Train(model, [recording]).Test.R2ByAxis[1];
        var excerpt = new Excerpt(model, recording);
        var (truth, decoded) = (excerpt.Truth(1).ConvertAll(point => point.Y), excerpt.Decoded(1).ConvertAll(point => point.Y));
        var error = truth.Zip(decoded, (a, b) => (a - b) * (a - b)).Sum();
        Assert.Equal(score, 1 - (error / truth.Sum(value => Math.Pow(value - truth.Average(), 2))), 1e-5);
    }

    [Fact]
    public void A_raster_inks_the_cells_with_spikes()
    {
        var svg = new RasterChart("", "", [[0, 1], [1, float.NaN], [1, 0], [0, 1]]).ToSvg("a");
        Assert.Equal("M0 0.5m1 0h2M0 1.5m0 0h1m2 0h1", svg.Elements().Last().Elements().Last().Attribute("d")!.Value);
    }

    [Fact]
    public void Missing_bins_break_the_trace()
    {
        var recording =
            Simulated.Recording(400).Changed(target: (bin, _, value) => bin is 340 or (>= 351 and < 356) ? float.NaN : value);
        var gaps = new Excerpt(Simulated.Model("kalman"), recording).Decoded(0).Index()
            .Where(point => double.IsNaN(point.Item.Y));
        Assert.Equal([10, 11, 12, 13, 14], gaps.Select(point => point.Index));
        Assert.DoesNotContain("NaN", Training(recording), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(20, "validation")]
    [InlineData(0, "training")]
    public void Without_a_test_part_the_page_says_what_it_shows(int validation, string part)
    {
        var html = Training(Reshaped(Simulated.Recording(400), split: Split.ByShares(400, 80, validation, 0)));
        Assert.Contains("The test part is empty", html, StringComparison.Ordinal);
        Assert.Contains($"s of the {part} part", html, StringComparison.Ordinal);
    }

    [Fact]
    public void A_long_recording_with_many_outputs_makes_a_small_page()
    {
        const int bins = 30_000, channels = 140, outputs = 40;
        var random = new Random(1);
        float[] Noise(int count) => [.. Enumerable.Range(0, count).Select(_ => (float)random.Next(3))];
        var recording = new Recording(Noise(bins * channels), channels, Noise(bins * outputs), outputs, 0.001)
        {
            Split = Split.ByShares(bins, 2, 1, 97),
        };
        var html = Training(recording);
        Assert.InRange(html.Length, 1, 400_000);
        Assert.Contains("first 4 of 40 outputs", html, StringComparison.Ordinal);
    }

    [Fact]
    public void A_command_is_quoted_only_where_a_shell_needs_it() => Assert.Equal(
        """--set hidden=8,4 'my day.mat' 'it'\''s' '$(date)' 'ch*' '~' ''""",
        ShellWords.Join(["--set", "hidden=8,4", "my day.mat", "it's", "$(date)", "ch*", "~", ""]));

    private static IEnumerable<XElement> Named(XDocument page, string name) =>
        page.Descendants().Where(e => e.Name.LocalName == name);

    private static string Training(Recording recording, string decoder = "kalman", string name = "day")
    {
        var model = Simulated.Model(decoder, channels: recording.Channels, outputs: recording.Outputs);
        model = new Models.Model(model.Spec with { BinSeconds = recording.BinSeconds });
        var result = Trainer.Train(model, [recording], new() { Epochs = 2 });
        return TrainingReport.Of(model, result, [new NamedRecording(name, name, recording)], ["train", name]).ToHtml();
    }

    private static Recording Reshaped(Recording source, string[]? names = null, Split? split = null)
    {
        var bins = Enumerable.Range(0, source.Bins).ToList();
        float[] inputs = [.. bins.SelectMany(bin => source.Input(bin).ToArray())];
        return new Recording(
            inputs, source.Channels, [.. bins.SelectMany(bin => source.Target(bin).ToArray())], source.Outputs, source.BinSeconds)
        {
            TargetNames = names ?? source.TargetNames,
            Split = split ?? source.Split,
        };
    }
}
