using System.CommandLine;
using Betz.Formats;
using static Betz.Cli.Wiring.Declarations;

namespace Betz.Cli.Wiring;

/// <summary>The options that choose data, shared by every command that reads a recording.</summary>
internal sealed class DataOptions
{
    private readonly Option<string> inputs =
        Text("--inputs", "NAMES", "Variable, HDF5 path or CSV columns with the inputs (a list, * allowed)");
    private readonly Option<string> targets =
        Text("--targets", "NAMES", "Variable, HDF5 path or CSV columns with the targets, or FILE[:NAMES]");
    private readonly Option<string> channels = Text("--channels", "1-96", "Input channels to keep, counted from 1");
    private readonly Option<string> targetColumns = Text("--target-columns", "2,3", "Target columns to keep, counted from 1");
    private readonly Option<string> bin =
        Text("--bin", "50ms", "Bin width: declares it, or rebins to a multiple of the file's own");
    private readonly Option<string> lag = Text("--lag", "100ms", "How far the targets follow the inputs");
    private readonly Option<string> split =
        Text("--split", "70/15/15", "Shares for training, validation and test, in time order");
    private readonly Option<string> protocol = Text("--protocol", "NAME", "A published recipe: indy, mc-maze or neurobench");
    private readonly Option<string> window = Text("--window", "100ms", "Sum over a sliding window that ends with each bin");
    private readonly Option<string> area = Text("--area", "M1", "Keep the channels of these brain areas");
    private readonly Option<string> units =
        Text("--units", "KIND", "One input for each of: channels, sorted (units), all (units)");
    private readonly Option<string> spikeUnit =
        Text("--spike-unit", "ms", "Unit of spike times: s, ms, us, or a rate such as 30000Hz");
    private readonly Option<string> derive =
        Text("--derive", "velocity", "Differentiate the targets (velocity), or do not (none)");
    private readonly Option<string> smooth = Text("--smooth", "10Hz", "Low-pass the targets, never the inputs; or none");
    private readonly Option<bool> classes =
        new("--classes") { Description = "The targets are class labels: numbers or text, for each bin or trial" };
    private readonly Option<string> trials =
        Text("--trials", "NAME", "Variable or column that says which trial each sample is in; or none");
    private readonly Option<string> mask =
        Text("--mask", "NAME", "Variable or column that is 0 where a sample does not count; or none");

    private Option[] All =>
    [
        inputs, targets, channels, targetColumns, classes, area, units, spikeUnit, bin, window, lag, derive, smooth, trials, mask,
        split, protocol,
    ];

    /// <summary>A selection as the words that would give it. Each key that a user can set is its option's name.</summary>
    public IEnumerable<string> Words(DataSelection selection) => selection.ToSettings()
        .Where(setting => All.Any(option => option.Name == $"--{setting.Key}"))
        .SelectMany(IEnumerable<string> (setting) =>
            $"--{setting.Key}" == classes.Name ? [classes.Name]
            : setting.Value.StartsWith('-') ? [$"--{setting.Key}={setting.Value}"]
            : [$"--{setting.Key}", setting.Value]);

    public void AddTo(Command command) => command.AddOptions(All);

    public DataSelection Read(ParseResult parsed) => new()
    {
        Inputs = parsed.GetValue(inputs),
        Targets = parsed.GetValue(targets),
        Channels = parsed.GetValue(channels),
        TargetColumns = parsed.GetValue(targetColumns),
        Bin = parsed.ReadDuration(bin),
        Lag = parsed.ReadDuration(lag),
        Split = parsed.GetValue(split),
        Protocol = parsed.GetValue(protocol),
        Window = parsed.ReadDuration(window),
        Area = parsed.GetValue(area),
        Units = parsed.GetValue(units),
        SpikeUnit = parsed.GetValue(spikeUnit),
        Classes = parsed.GetValue(classes),
        Trials = parsed.GetValue(trials),
        Mask = parsed.GetValue(mask),
        Derive = parsed.GetValue(derive),
        SmoothHertz = parsed.GetValue(smooth) is { } cutoff ? DataSelection.ParseHertz(cutoff, smooth.Name) : null,
    };
}
