using Betz.Decoders.Integer;
using Betz.Health;
using Betz.Models;
using Betz.Running;
using Betz.State;

namespace Betz.Edge;

/// <summary>The numbers and arrays with which betz_guard.h starts where a runner's guard of the same model does.</summary>
internal sealed class DeviceGuard
{
    public DeviceGuard(Model model)
    {
        var rates = InputGuard.FirstRatesOf(model);
        var channels = new ChannelLife(rates, model.BinSeconds);
        Constants =
        [
            ("APPLIES", new Runner(model.Clone()).Stepper.Signal is null ? 0 : 1),
            .. new SignalGuard(channels, model.BinSeconds).Constants,
            .. channels.Constants,
        ];

        var input = ((IntegerDecoder)model.Decoder).Input;
        int[] levelGains = [.. Enumerable.Range(0, model.Channels).Select(input.LevelGain)];
        Arrays =
        [
            new(Describe("rates", rates)),
            new(Describe("last", Enumerable.Repeat(IntegerInput.Missing, model.Channels).ToArray())),
            new(Describe("flat_for", new int[model.Channels])),
            new(Describe("dead", new byte[model.Channels])),
            new(Describe("standstill", Standstill(model), isConstant: true)),

            // A learning build works these out from the variances that it tracks.
            new(Describe("level_gains", levelGains, isConstant: true)) { IsFrozenOnly = true },
        ];
    }

    /// <summary>What C knows as <c>BETZ_GUARD_NAME</c>.</summary>
    public IReadOnlyList<(string Name, long Value)> Constants { get; }

    public IReadOnlyList<DeviceArray> Arrays { get; }

    /// <summary>The outputs nearest to zero in the targets' units.</summary>
    private static short[] Standstill(Model model)
    {
        var standardised = new float[model.Outputs];
        model.TargetScaler.Scale(new float[model.Outputs], standardised);
        return Array.ConvertAll(standardised, IntegerDecoder.ToTarget);
    }

    private static IntegerBuffer Describe(string name, Array values, bool isConstant = false) =>
        new($"guard_{name}", values, Buffer.ByteLength(values), StateRole.Activity, isConstant, IsLearningOnly: false);
}
