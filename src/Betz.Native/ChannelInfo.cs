using System.Runtime.InteropServices;
using Betz.Evaluation;

namespace Betz.Native;

/// <summary>The betz_channel of betz.h.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct ChannelInfo(ChannelReport report)
{
    public readonly double RateRatio = report.RateRatio;
    public readonly double TuningChange = report.TuningChange;
    public readonly double Reliance = report.Reliance;
    public readonly int State = (int)report.State;
}
