using Betz.Simulation.Loop;
using static Betz.Simulation.Protocol.CalibrationKind;

namespace Betz.Simulation.Protocol;

/// <summary>Each task's preset for each decoder. They were chosen on seeds from 100 up, and know nothing of the disruption.</summary>
internal static class DecoderPresets
{
    private static readonly DecoderPreset Usual = new(TwoStage);

    private static readonly Dictionary<string, DecoderPreset> Cursor = new()
    {
        ["cascade"] = new(Scratch, "filters=10ms,20ms,40ms,80ms readout_tau=50ms average=2s rate=3"),
        ["hebbian"] = new(Scratch),
    };

    private static readonly Dictionary<string, DecoderPreset> Ops = new()
    {
        ["cascade"] = new(Scratch, "filters=10ms,20ms,40ms,80ms readout_tau=50ms average=2s rate=3"),
        ["hebbian"] = new(Scratch),
    };

    public static DecoderPreset For(ReachTask task, string decoder) =>
        (task is CursorTask ? Cursor : Ops).GetValueOrDefault(decoder, Usual);
}
