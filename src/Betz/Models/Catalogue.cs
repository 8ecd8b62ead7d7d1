using Betz.Decoders.Cascade;
using Betz.Decoders.Hebbian;
using Betz.Decoders.Hybrid;
using Betz.Decoders.Kalman;
using Betz.Decoders.LocalLearning;
using Betz.Decoders.Networks;
using Betz.Decoders.Recurrent;
using Betz.Decoders.Reservoir;
using Betz.Decoders.Reward;
using Betz.Decoders.Wiener;
using static Betz.Models.DecoderKind;

namespace Betz.Models;

/// <summary>Every decoder by name. The command line, checkpoints and the contract tests all find them here.</summary>
internal static class Catalogue
{
    public const string DefaultName = "cascade";

    public static IReadOnlyList<DecoderKind> All { get; } =
    [
        Of("cascade", "Feed-forward and recurrent spiking branches; the most accurate online learner",
            new CascadeOptions(), CascadeOptions.Presets),
        Of("hebbian", "Recurrent spiking network with the dual-timescale Hebbian rule", new HebbianOptions(), HebbianPresets.All),
        Of("clsnn", "Spiking layers that learn from local leaky readouts",
            LocalLearningPresets.Clsnn, LocalLearningPresets.OfClsnn),
        Of("decolle", "As clsnn, with plain sums of spikes as readouts",
            LocalLearningPresets.Decolle, LocalLearningPresets.OfDecolle),
        Of("rsnn", "Sparse recurrent layer with fast and slow traces", new RsnnOptions(), RsnnOptions.Presets),
        Of("eprop", "Sparse recurrent layer that learns by eligibility propagation", new EpropOptions()),
        Of("force", "Spiking reservoir with a readout learned by recursive least squares", new ForceOptions()),
        Of("kalman", "Velocity Kalman filter at its steady-state gain", new KalmanOptions()),
        Of("refit-kalman", "Kalman filter that discounts the known position, fitted twice", new RefitOptions()),
        Of("wiener", "Ridge regression on the last half second of counts", new WienerOptions()),
        Of("mlp", "Feed-forward network on a window of recent counts", new MlpOptions()),
        Of("gru", "Gated recurrent units, trained through time", new GruOptions(), NetworkPresets.Gru),
        Of("lstm", "Long short-term memory, trained through time", new LstmOptions(), NetworkPresets.Lstm),
        Of("bptt-snn", "Recurrent spiking network, trained through time", new BpttSnnOptions(), NetworkPresets.Snn),
        Of("bmnet", "Long temporal convolutions into recurrent spiking layers; looks far ahead", HybridOptions.Bmnet),
        Of("rtnet", "As bmnet, with kernels short enough for real time at 4 ms bins", HybridOptions.Rtnet),
        Of("srtnet", "rtnet in fixed point, with penalties on spikes and weights", HybridOptions.Srtnet),
        Of("dsnn", "Pretrained spiking network that picks a class on each axis", new DsnnOptions(), RewardPresets.Dsnn),
        Of("dsnn-banditron", "dsnn whose last layer learns from reward", new BanditronOptions(), RewardPresets.Banditron),
        Of("dsnn-agrel", "dsnn whose every layer learns from reward", new AgrelOptions(), RewardPresets.Agrel),
        Of("banditron", "One layer that picks a class on each axis and learns from reward", BanditronOptions.OneLayer),
    ];

    public static DecoderKind Find(string name) =>
        All.FirstOrDefault(kind => kind.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidInputException(
            $"There is no decoder '{name}'. Choose one of: {string.Join(", ", All.Select(kind => kind.Name))}.");
}
