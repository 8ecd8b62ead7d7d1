using System.Text.RegularExpressions;

namespace Betz.Formats.Variables;

/// <summary>What the names that labs give their variables make evident.</summary>
internal static partial class Conventions
{
    /// <summary>How far, as a share, a measured step may lie from the one that was meant.</summary>
    public const double StepTolerance = 2e-3;

    /// <summary>The name in lower case, without its groups or punctuation: <c>s.Hand_Vel</c> is handvel.</summary>
    public static string Word(Variable variable) =>
        string.Concat(variable.Name[(variable.Name.LastIndexOfAny(['.', '/']) + 1)..].Where(char.IsLetterOrDigit))
            .ToLowerInvariant();

    /// <summary>What the columns of one quantity share: <c>hand_vel_x</c> and <c>hand_vel_y</c> are both handvel.</summary>
    public static string Stem(Variable column) =>
        AxisSuffix().Replace(string.Concat(column.Name.Where(char.IsLetterOrDigit)).ToLowerInvariant(), "");

    public static bool IsClock(Variable variable) =>
        variable is NumericVariable { LongAxes.Length: < 2, IsDetail: false } && ClockName().IsMatch(Word(variable));

    /// <summary>Whether a column numbers or labels the rows, and so is no measurement.</summary>
    public static bool IsBookkeeping(Variable column) => BookkeepingName().IsMatch(Word(column));

    /// <summary>Whether a name was made up from a column's position, for lack of a header.</summary>
    public static bool IsPositional(string name) => name.StartsWith("column_", StringComparison.Ordinal);

    public static bool IsBinWidth(Variable variable) => variable is NumericVariable && BinWidthName().IsMatch(Word(variable));

    /// <summary>Seconds per unit of a clock or bin width; null when neither its format nor its name gives a unit.</summary>
    public static double? SecondsPerUnit(Variable variable) =>
        UnitSuffix().Match(variable.Name).Groups[1].Value.ToLowerInvariant() switch
        {
            _ when variable is NumericVariable { Spikes.SampleRate: { } rate } => 1 / rate,
            _ when variable is NumericVariable { IsInSeconds: true } or NumericVariable { OriginTicks: not null } => 1,
            "" => null,
            "us" => 1e-6,
            "ms" or "msec" => 1e-3,
            _ => 1,
        };

    /// <summary>How surely a word names inputs: 2 when it says so, 1 when it suggests it, else 0.</summary>
    public static int InputRank(string word) => word is "input" or "inputs" ? 2 : InputName().IsMatch(word) ? 1 : 0;

    /// <summary>How surely a word names targets, as for <see cref="InputRank"/>.</summary>
    public static int TargetRank(string word) =>
        word is "target" or "targets" or "output" or "outputs" ? 2 : TargetName().IsMatch(word) ? 1 : 0;

    public static bool NamesSpikeTimes(string name) => SpikeTimesName().IsMatch(name);

    public static bool NamesWaveforms(string name) => WaveformName().IsMatch(name);

    public static bool NamesEventTimes(Variable variable) => IsClock(variable) || NamesSpikeTimes(variable.Name);

    public static bool NamesUnitIds(Variable variable) => UnitIdName().IsMatch(Word(variable));

    /// <summary>Whether it says where a spike was recorded, as opposed to which unit fired it.</summary>
    public static bool NamesElectrodes(Variable variable) => ElectrodeIdName().IsMatch(Word(variable));

    public static bool NamesChannels(Variable variable) => ChannelListName().IsMatch(Word(variable));

    /// <summary>Whether it is where a cursor or limb is, rather than a goal or the gaze.</summary>
    public static bool IsPosition(Variable variable) =>
        variable is NumericVariable && PositionName().IsMatch(variable.Name) && TargetRank(Word(variable)) == 0;

    [GeneratedRegex(@"(spike|spk)s?[_ ./]?(time|ts$)(?!.*index$)", RegexOptions.IgnoreCase)]
    private static partial Regex SpikeTimesName();

    [GeneratedRegex(@"(wave|wf|snip)[^.]*$", RegexOptions.IgnoreCase)]
    private static partial Regex WaveformName();

    [GeneratedRegex("^(spike|spk)?(unit|cluster|neuron|cell|channel|chan|electrode|id)s?(ids?|index|idx|number)?$")]
    private static partial Regex UnitIdName();

    [GeneratedRegex(
        "^(spike|spk)?(ch|chan|channel|elec|electrode|tt|n?trode|tetrode|shank|probe|(channel|electrode)?group)s?" +
        "(ids?|index|idx|num(ber)?)?$")]
    private static partial Regex ElectrodeIdName();

    [GeneratedRegex("^((chan|channel|electrode)(names|labels)|(brain)?areas?)$")]
    private static partial Regex ChannelListName();

    [GeneratedRegex("^(?!.*(target|eye|gaze)).*(pos(ition)?(?![a-w])|cursor)|^[xyz]$", RegexOptions.IgnoreCase)]
    private static partial Regex PositionName();

    [GeneratedRegex("(?<=.)([0-9]+|[xyz])$")]
    private static partial Regex AxisSuffix();

    [GeneratedRegex(
        "^(t|(bin|vel|velocity|pos|position|beh|behaviou?r|kin|hand|cursor|clock)*time(s|stamps?)?)(s|sec|seconds|ms|msec|us)?$")]
    private static partial Regex ClockName();

    [GeneratedRegex(
        "^(index|unnamed0|row|bin|sample|trial(id|idx|index|no|num|number)?|valid|evalmask|" +
        "binpart|bintrial|binrestart|lagseconds)$")]
    private static partial Regex BookkeepingName();

    [GeneratedRegex("^(dt|bin|binwidth|binsize)(s|sec|seconds|ms|msec|us)?$")]
    private static partial Regex BinWidthName();

    [GeneratedRegex(@"(?:[_ (\[]|(?<=[a-z])(?=[A-Z]))(?i:(s|sec|seconds|ms|msec|us))[)\]]?$")]
    private static partial Regex UnitSuffix();

    [GeneratedRegex("spike(?!time)|firing|neural|^(ch|chan|(channel|unit|neuron|electrode|count|rate|feature)s?)$")]
    private static partial Regex InputName();

    [GeneratedRegex("veloc|(?<!le|tra|no|wa)vel(?!op)|^v$")]
    private static partial Regex TargetName();
}
