using Betz.Settings;
using Betz.Studies.Charts;
using Betz.Studies.Comparisons;

namespace Betz.Studies.Experiments.Recorded;

/// <summary>Studies that set decoders side by side, on the recordings or on views of them.</summary>
internal static class DecoderStudies
{
    private const StudyChoices Usual = StudyChoices.Decoders | StudyChoices.Epochs;

    private static readonly double[] TrainingShares = [1, 0.5, 0.25, 0.125, 0.0625];
    private static readonly int[] BinFactors = [1, 2, 3, 4];

    public static Study Comparison { get; } =
        new("decoders", "Test scores and learning curves of online and offline decoders", RecordingUse.Required, Compare)
        { Decoders = "hebbian,cascade,bptt-snn,lstm,gru,mlp,kalman", Choices = Usual };

    public static Study Splits { get; } =
        new("splits", "Test scores over repeated 60/20/20 splits, one for each seed", RecordingUse.Required, Resplit)
        { Decoders = "clsnn,decolle,bptt-snn,lstm,kalman", Choices = Usual };

    public static Study SinglePass { get; } =
        new("single-pass", "Test scores as one pass over the training part goes on", RecordingUse.Required, PassOnce)
        { Decoders = "clsnn,cascade,bptt-snn", Choices = StudyChoices.Decoders };

    public static Study BinWidth { get; } =
        new("bin-width", "Test scores in bins of one to four times the width", RecordingUse.Required, Widen)
        { Decoders = "hebbian,cascade,wiener", Choices = Usual };

    private static Findings Compare(StudyRequest request)
    {
        var findings = new Findings("Decoders and their learning curves");
        var results = Arm.Run(request, [.. request.Decoders.Select(decoder => new Arm(decoder))], findings);
        findings.Scores(results, condition: null);
        findings.Dots(results, arm => arm.Decoder.Name);
        var curves = results.Select((result, index) => new Line(
            result.Scores.Name, Pen.At(index), [.. result.Scores.LearningCurve().Select((r2, pass) => r2.At(pass + 1))]));
        findings.Figure("Learning curves", ArmFindings.Spread,
            new LineChart("Pass", "Validation R²", [.. curves]) { Counted = true });
        return findings;
    }

    private static Findings Resplit(StudyRequest request)
    {
        if (request.Data.Split is not null)
        {
            throw new InvalidInputException("The study 'splits' makes its own splits. Leave `Split` out.");
        }

        var findings = new Findings("Repeated 60/20/20 splits");
        var arms = request.Decoders.Select(decoder => new Arm(decoder) { View = (named, seed) => named.Recording.Resplit(seed) });
        var results = Arm.Run(request, [.. arms], findings);
        findings.Scores(results, condition: null);
        findings.Note("The last fifth always validates, and each seed places the test fifth in the rest. " +
            "The splits overlap, so they are not independent samples and p is only a guide.");
        findings.Dots(results, arm => arm.Decoder.Name);
        return findings;
    }

    private static Findings PassOnce(StudyRequest request)
    {
        var findings = new Findings("A single pass");
        var whole = request.Recordings.Average(named => named.Recording.Split.Train.Length * named.Recording.BinSeconds);
        var arms =
            from decoder in request.Decoders
            from share in TrainingShares
            select new Arm(SeeingOnce(decoder), $"{share * whole:F0} s")
            { View = (named, _) => named.Recording.TrainedOn(share) };
        var results = Arm.Run(request with { Epochs = 1 }, [.. arms], findings);
        findings.Scores(results, "Trained for");
        findings.Note("Training stops after a share of each training part; the times are means over the recordings. " +
            "A backpropagated network updates after every sequence, and draws as many bins as it was given.");
        findings.Curves(results, "Seconds of training", [.. TrainingShares.Select(share => share * whole)]);
        return findings;
    }

    // By default a backpropagated pass draws each bin several times, in large batches.
    private static Contender SeeingOnce(Contender decoder) => !decoder.AllSettings.ContainsKey("repeats") ? decoder : decoder with
    {
        Settings = decoder.Settings.UnionBy([new("repeats", "1"), new("batch", "1")], pair => pair.Key).ToDictionary(),
    };

    private static Findings Widen(StudyRequest request)
    {
        var width = request.Recordings[0].Recording.BinSeconds;
        if (request.Recordings.FirstOrDefault(named => Duration.Differ(named.Recording.BinSeconds, width)) is { } other)
        {
            throw new InvalidInputException(
                $"The bins of '{other.File}' are not as wide as the first file's. Give `Bin`, or study the files one by one.");
        }

        var findings = new Findings("Bin width");
        var arms =
            from decoder in request.Decoders
            from factor in BinFactors
            select new Arm(decoder, Duration.Format(width * factor)) { View = (named, _) => named.Recording.Widened(factor) };
        var results = Arm.Run(request, [.. arms], findings);
        findings.Scores(results, "Bin");
        findings.Note("Wider bins also smooth the targets, and leave fewer steps to learn from.");
        findings.Curves(results, "Bin width (ms)", [.. BinFactors.Select(factor => 1000 * width * factor)]);
        return findings;
    }
}
