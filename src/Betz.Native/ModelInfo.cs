using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Betz.Models;

namespace Betz.Native;

/// <summary><c>betz_info</c> of betz.h.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct ModelInfo
{
    public readonly double BinSeconds;
    public readonly int Channels;
    public readonly int Outputs;
    public readonly int LearnsFromTargets;
    public readonly int LearnsFromReward;
    public readonly Name Decoder;
    public readonly int LatencyBins;

    public ModelInfo(Model model)
    {
        (BinSeconds, Channels, Outputs, LatencyBins) = (model.BinSeconds, model.Channels, model.Outputs, model.LatencyBins);
        (LearnsFromTargets, LearnsFromReward) = (model.CanLearn ? 1 : 0, model.CanLearnFromReward ? 1 : 0);
        Boundary.WriteText(model.DecoderName, Decoder);
    }

    [InlineArray(64)]
    public struct Name
    {
        private byte first;
    }
}
