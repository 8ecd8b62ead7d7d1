using Betz.Models;

namespace Betz.Health;

/// <summary>
/// Watches a running model for rate collapse, saturation, rising error and weight jitter. It judges windows of 25 s, or of
/// 500 bins if that is longer, and changes nothing in the model.
/// </summary>
public sealed class HealthMonitor
{
    private const double LeastRate = 0.01, MostLoad = 0.5, MostErrorRatio = 2, MostJitter = 0.15;
    private const double WindowSeconds = 25;
    private const int FewestWindowBins = 500, SamplesPerWindow = 10, FewestBinsForRates = 100;

    private readonly Model model;
    private readonly FiringGauge firing;
    private readonly ErrorGauge error;
    private readonly JitterGauge jitter;

    // A short rest or a burst of learning is no fault, so error and jitter must be out of bounds in two windows running.
    private readonly Alarm collapse = new(HealthFaults.RateCollapse, LeastRate, sign: -1, windows: 1);
    private readonly Alarm saturation = new(HealthFaults.Saturation, MostLoad, sign: 1, windows: 1);
    private readonly Alarm risingError = new(HealthFaults.RisingError, MostErrorRatio, sign: 1, windows: 2);
    private readonly Alarm weightJitter = new(HealthFaults.WeightJitter, MostJitter, sign: 1, windows: 2);
    private long bins;

    /// <summary>Starts watching a model.</summary>
    public HealthMonitor(Model model)
    {
        this.model = model;
        WindowBins = WindowBinsOf(model);
        firing = new FiringGauge(model.Decoder, model.BinSeconds * (model.Timing?.Stride ?? 1));
        error = new ErrorGauge(model.TargetScaler, model.Outputs);
        jitter = new JitterGauge(model.Decoder.State);
    }

    /// <summary>The faults of the last whole window. Reading this allocates nothing.</summary>
    public HealthFaults Active => collapse.Active | saturation.Active | risingError.Active | weightJitter.Active;

    internal int WindowBins { get; }

    /// <summary>Moves whenever an alarm has a new reading.</summary>
    internal long LastAlarmedBin =>
        Math.Max(Math.Max(collapse.LatestBin, saturation.LatestBin), Math.Max(risingError.LatestBin, weightJitter.LatestBin));

    /// <summary>The worst that each gauge has shown for as long as its alarm demands; NaN where nothing was measured.</summary>
    internal (double LowestRate, double HighestLoad, double ErrorRatio, double Jitter) Extremes =>
        (collapse.Worst, saturation.Worst, risingError.Worst, weightJitter.Worst);

    private Alarm[] Alarms => [collapse, saturation, risingError, weightJitter];

    /// <summary>Takes in the bin that the model predicted last, without allocating.</summary>
    /// <param name="prediction">What the model gave.</param>
    /// <param name="target">What it should have given; empty or NaN when unknown.</param>
    public void Observe(ReadOnlySpan<float> prediction, ReadOnlySpan<float> target = default)
    {
        if (prediction.Length != model.Outputs || (!target.IsEmpty && target.Length != model.Outputs))
        {
            throw new InvalidInputException(
                $"The model has {model.Outputs} outputs, but got {prediction.Length} predictions and {target.Length} targets.");
        }

        firing.Observe();
        error.Observe(target, prediction);
        if (++bins % (WindowBins / SamplesPerWindow) == 0)
        {
            jitter.Sample();
        }

        if (bins % WindowBins == 0)
        {
            JudgeRates();
            firing.StartWindow();
            weightJitter.Judge(jitter.CloseWindow(), bins);
            if (error.CloseWindow() is { } ratio)
            {
                risingError.Judge(ratio, bins);
            }
        }
    }

    /// <summary>Each fault that has been seen so far, whether or not it has passed, with its remedy.</summary>
    public IReadOnlyList<HealthFinding> Findings() =>
        [.. Alarms.Where(alarm => alarm.FirstBin > 0).Select(alarm => Explain(alarm.Fault, alarm.FirstBin, alarm.First))];

    /// <summary>The faults that last, each with its latest reading.</summary>
    internal IReadOnlyList<HealthFinding> Current() =>
    [
        .. Alarms.Where(alarm => alarm.Active != HealthFaults.None)
            .Select(alarm => Explain(alarm.Fault, alarm.LatestBin, alarm.Latest)),
    ];

    internal static int WindowBinsOf(Model model) =>
        SamplesPerWindow * (int)(Math.Max(FewestWindowBins, WindowSeconds / model.BinSeconds) / SamplesPerWindow);

    /// <summary>Ends a run. One shorter than a window still has its firing judged.</summary>
    internal void Finish()
    {
        if (bins >= FewestBinsForRates && bins < WindowBins)
        {
            JudgeRates();
        }
    }

    private void JudgeRates()
    {
        var (quietest, busiest) = firing.Read();
        collapse.Judge(quietest, bins);
        saturation.Judge(busiest, bins);
    }

    private HealthFinding Explain(HealthFaults fault, long bin, Reading reading)
    {
        var (value, place) = reading;
        var options = model.Spec.Options;
        var (rate, drive) = (Named(options.RateKey) ?? "the learning rate", Named(options.DriveKey));
        var steady = Named(options.MemoryKey) is { } memory ? $"raise {memory}" : $"lower {rate}";
        var (excite, calm) = drive is null
            ? ($"lower the thresholds or {rate}", $"raise the thresholds or lower {rate}")
            : ($"raise {drive}", $"lower {drive}");
        var encode = model.Encoder is null ? " Inputs that are not spike counts may need `Encode: population`." : "";
        var (symptom, remedy) = fault switch
        {
            HealthFaults.RateCollapse => (
                $"Rate collapse by bin {bin}: spiking layer {place + 1} fires at {100 * value:F2} %, under 1 %.",
                $"Check that the inputs are alive and scaled as in training; else {excite}.{encode}"),
            HealthFaults.Saturation => (
                $"Saturation by bin {bin}: spiking layer {place + 1} is at {100 * value:F0} % of full load.",
                $"Check that the inputs are scaled as in training; else {calm}.{encode}"),
            HealthFaults.RisingError => (
                $"Rising error by bin {bin}: it is {value:F1} times the best level so far.",
                "If the signal has drifted, let the model adapt (`Adapt`) or train it again; " +
                $"if it is learning and does not recover, {steady}."),
            _ => (
                $"Weight jitter by bin {bin}: '{jitter.NameOf(place)}' swings by {100 * value:F0} % of its size.",
                $"Filter noisy labels, or {steady}."),
        };
        return new HealthFinding(fault, bin, symptom, remedy);

        string? Named(string? key) => key is null ? null : model.Cite(key);
    }
}
