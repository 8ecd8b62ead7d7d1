using Betz.Simulation.Loop;
using static Betz.Simulation.Protocol.CalibrationKind;

namespace Betz.Simulation.Protocol;

/// <summary>
/// Each task's preset for each decoder. They were chosen on seeds from 100 up, and know nothing of the disruption.
/// </summary>
internal static class DecoderPresets
{
    private const string Local =
        "hidden=128 inputs=raw readout_synapse_tau=0 surrogate_slope=0.3 readout_rate=0 average=0 " +
        "input_dropout=0 weight_decay=0 ";

    private const string Brisk = "synapse_tau=10ms membrane_tau=30ms readout_tau=20ms,50ms settling=0";

    private static readonly DecoderPreset Usual = new(TwoStage);

    private static readonly DecoderPreset Force =
        new(Scratch, "neurons=128 filters=20ms,60ms synapse_tau=20ms interval=10ms memory=20s");

    private static readonly Dictionary<string, DecoderPreset> Cursor = new()
    {
        ["clsnn"] = new(Scratch, Local + "synapse_tau=0 membrane_tau=20ms readout_tau=50ms rate=2 readout_gain=0.5"),
        ["decolle"] = new(Scratch, Local + "synapse_tau=30ms membrane_tau=50ms rate=10 readout_gain=0.25"),
        ["force"] = Force,
        ["cascade"] = new(Scratch, "preset=feedforward filters=10ms,20ms,40ms,80ms readout_tau=50ms average=2s rate=3"),
        ["rsnn"] = new(Scratch, Brisk),
        ["eprop"] = new(Scratch, Brisk),
        ["dsnn"] = Classes(100, 2, "membrane_tau=40ms output_tau=30ms"),
        ["dsnn-banditron"] = Classes(100, 2, "membrane_tau=40ms output_tau=30ms reward_rate=1.5 exploration=0.1 trace=0s"),
        ["dsnn-agrel"] = Classes(
            100, 2, "membrane_tau=40ms output_tau=30ms reward_rate=3 hidden_rate=5 exploration=0.1 trace=0s"),
        ["banditron"] = Classes(100, 2, "output_tau=50ms reward_rate=5 exploration=0.2 trace=0s"),
        ["hebbian"] = new(Scratch, "fast_rate=3e-5 slow_rate=1e-4"),
        ["kalman"] = new(TwoStage, "agility=0.03"),
        ["refit-kalman"] = new(TwoStage, "agility=0.03"),
        ["mlp"] = Network(100, 40, 1, "hidden=32 history=60ms taps=2"),
        ["gru"] = Network(100, 40, 1, "hidden=32 memory=50ms"),
        ["lstm"] = Network(100, 40, 1, "hidden=32 memory=50ms"),
        ["bptt-snn"] = Network(100, 40, 1, "hidden=64,32 membrane_tau=40ms output_tau=30ms"),
    };

    private static readonly Dictionary<string, DecoderPreset> Ops = new()
    {
        ["clsnn"] = new(Scratch, Local + "synapse_tau=0 membrane_tau=20ms readout_tau=150ms rate=8 readout_gain=0.5"),
        ["decolle"] = new(Scratch, Local + "synapse_tau=80ms membrane_tau=150ms rate=30 readout_gain=0.5"),
        ["force"] = Force,
        ["cascade"] = new(Scratch, "preset=feedforward filters=10ms,20ms,40ms,80ms readout_tau=50ms average=2s rate=3"),
        ["hebbian"] = new(Scratch),
        ["rsnn"] = new(Scratch, "settling=0"),
        ["eprop"] = new(Scratch, "settling=0"),
        ["dsnn"] = Classes(50, 4, ""),
        ["dsnn-banditron"] = Classes(50, 4, "reward_rate=1.5 exploration=0.1 trace=0s"),
        ["dsnn-agrel"] = Classes(50, 4, "reward_rate=3 hidden_rate=5 exploration=0.1 trace=50ms"),
        ["banditron"] = Classes(50, 4, "reward_rate=5 exploration=0.2 trace=0s"),
        ["kalman"] = new(TwoStage, "agility=0.01"),
        ["refit-kalman"] = new(TwoStage, "agility=0.01"),
        ["mlp"] = Network(50, 60, 3, "hidden=32 history=300ms taps=3"),
        ["gru"] = Network(50, 60, 3, "hidden=32"),
        ["lstm"] = Network(50, 60, 3, "hidden=32"),
        ["bptt-snn"] = Network(50, 60, 3, "hidden=64,32"),
    };

    public static DecoderPreset For(ReachTask task, string decoder) =>
        (task is CursorTask ? Cursor : Ops).GetValueOrDefault(decoder, Usual);

    private static DecoderPreset Classes(int offlineReaches, int refits, string settings) =>
        Network(offlineReaches, Usual.LoopReaches, refits, settings);

    // Networks trained through time are fitted to sequences no longer than a reach, which starts from rest.
    private static DecoderPreset Network(int offlineReaches, int loopReaches, int refits, string settings) =>
        new(TwoStage, $"sequence=600ms warmup=0s repeats=2 batch=16 {settings}".TrimEnd())
        {
            OfflineReaches = offlineReaches,
            LoopReaches = loopReaches,
            Epochs = 4,
            Refits = refits,
        };
}
