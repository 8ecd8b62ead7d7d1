using Betz.Decoders;
using Betz.Evaluation;
using Betz.Models;
using Betz.Recordings;
using Betz.State;
using Betz.Streaming;
using Betz.Training;

namespace Betz.Tests.Evaluation;

public class LatencyTests
{
    private const int Latency = 7;
    private static readonly float[] Values = [.. Enumerable.Range(0, 300).Select(bin => (float)(bin * 37 % 101))];

    [Theory]
    [InlineData(0, 300)]
    [InlineData(95, 180)]
    [InlineData(100, 103)]
    public void Every_prediction_meets_its_own_bin_across_restarts(int start, int end)
    {
        var recording = new Recording(Values, 1, Values, 1, 0.05) { Restarts = [100, 104, 200] };
        var heard = new List<(int, float)>();
        var playback = new Playback(recording, new(start, end)) { Listener = (bin, output) => heard.Add((bin, output[0])) };
        var score = playback.Run(Echo());
        Assert.Equal(Enumerable.Range(start, end - start).Select(bin => (bin, Values[bin])), heard);
        Assert.Equal((1, end - start, Latency * 0.05), (score.R2, score.Bins, score.LatencySeconds));
    }

    [Fact]
    public void A_stream_is_scored_against_the_targets_that_are_due()
    {
        var learner = new StreamLearner(Echo(), Adaptation.None);
        foreach (var value in Values)
        {
            learner.Step(new StreamSample(new[] { value }, new[] { value }), new float[1]);
        }

        Assert.Equal((1, Values.Length - Latency), (learner.Score.R2, learner.Score.Bins));
    }

    [Fact]
    public void Nothing_of_the_test_part_reaches_training_or_validation()
    {
        var data = Simulated.Recording(600);
        var test = data.Split.Test.Start;
        Assert.Equal(Run(data), Run(data.Changed((bin, _, x) => bin < test ? x : x + 5, (bin, _, y) => bin < test ? y : -y)));

        static (double, string) Run(Recording recording)
        {
            var model = Simulated.Model("rtnet kernel=3 filters=8 hidden=16");
            var result = Trainer.Train(model, [recording], new TrainingOptions { Epochs = 2 });
            return (result.Validation.R2, Convert.ToHexString(model.Decoder.State.Snapshot()));
        }
    }

    private static Model Echo() =>
        new(new ModelSpec(DecoderKind.Of("echo", "", new EchoOptions()), new EchoOptions(), 1, 1, 0.05, 0));

    private sealed record EchoOptions : DecoderOptions
    {
        public override InputScaling InputScaling => InputScaling.Raw;

        public override DecoderTiming TimingAt(double binSeconds) => new(1, Latency, 1, binSeconds);

        public override IDecoder Create(DecoderContext context) => new LateEcho(context.State);
    }

    private sealed class LateEcho(DecoderState state) : IDecoder
    {
        private readonly float[] line = state.Array<float>("line", Latency, StateRole.Activity);

        public DecoderState State => state;

        public void Predict(ReadOnlySpan<float> input, Span<float> output)
        {
            output[0] = line[0];
            line.AsSpan(1).CopyTo(line);
            line[^1] = input[0];
        }
    }
}
