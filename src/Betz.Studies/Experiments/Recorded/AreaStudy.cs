using Betz.Formats;
using Betz.Formats.Choosing;
using Betz.Formats.Variables;
using Betz.Signals;

namespace Betz.Studies.Experiments.Recorded;

/// <summary>M1 against S1 (Krausse et al. 2025), or any other groups of channels: each alone, and all together.</summary>
internal static class AreaStudy
{
    public static Study Study { get; } =
        new("areas", "Test scores from M1, from S1 and from both", RecordingUse.Required, Run)
        { Decoders = "cascade,wiener", Choices = StudyChoices.Decoders | StudyChoices.Epochs | StudyChoices.Groups };

    private static Findings Run(StudyRequest request)
    {
        var groups = Selections(request).Select(group => (group.Name, Recordings: request.Recordings.ToDictionary(
            named => named.File, named => Load(named.File, group.Name, group.Data, request.Groups.Count == 0)))).ToList();
        var arms =
            from decoder in request.Decoders
            from area in groups
            select new Arm(decoder, area.Name) { View = (named, _) => area.Recordings[named.File] };
        var findings = new Findings("Brain areas");
        request = request with { OtherData = [.. groups.SelectMany(area => area.Recordings.Values)] };
        var results = Arm.Run(request, [.. arms], findings);
        findings.Scores(results, "Channels");
        findings.Dots(results, arm => $"{arm.Decoder.Name}, {arm.Condition}");
        return findings;
    }

    private static Recordings.Recording Load(string path, string group, DataSelection data, bool assumed)
    {
        try
        {
            return RecordingFile.Load(path, data, remembered: null, TargetUse.Required).Recording;
        }
        catch (InvalidInputException) when (assumed)
        {
            throw new InvalidInputException(
                $"'{path}' does not name channels in both M1 and S1. " +
                "Say which to compare, as in `Group: M1=1-96` `Group: S1=97-192`.");
        }
        catch (InvalidInputException error)
        {
            // The file was read without the groups already, so the fault is this group's.
            var reason = error.Message
                .Replace("with `Channels`", $"as in `Group: {group}=1-96`", StringComparison.Ordinal)
                .Replace("`Channels`", "`Group`", StringComparison.Ordinal)
                .Replace("`Area`", "`Group`", StringComparison.Ordinal);
            throw new InvalidInputException($"The group '{group}' cannot be read. {reason}", error);
        }
    }

    private static List<(string Name, DataSelection Data)> Selections(StudyRequest request)
    {
        var groups = (request.Groups.Count > 0 ? request.Groups : ["M1", "S1"]).Select(text => text.Split('=', 2)).ToList();
        if (groups.Count < 2 || groups.Exists(group => group.Length != groups[0].Length || group.Contains("")))
        {
            throw new InvalidInputException(
                "Give `Group` twice or more: all as areas, such as `Group: M1`, or all with channels, such as `Group: M1=1-96`.");
        }

        var byArea = groups[0].Length == 1;
        if ((byArea ? request.Data.Area : request.Data.Channels) is not null)
        {
            throw new InvalidInputException($"The groups take the place of {(byArea ? "`Area`" : "`Channels`")}. Leave it out.");
        }

        RequireApart(groups, byArea);
        string[] all = [string.Join('+', groups.Select(group => group[0])), string.Join(',', groups.Select(group => group[^1]))];
        return [.. groups.Append(all).Select(group =>
            (group[0], byArea ? request.Data with { Area = group[^1] } : request.Data with { Channels = group[^1] }))];
    }

    private static void RequireApart(List<string[]> groups, bool byArea)
    {
        var owners = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var group in groups)
        {
            var members = byArea
                ? NameList.Split(group[0]).Select(area => $"the area {area}")
                : IndexList.Parse(group[1], Limits.Columns, "`Group`", "the widest recording").Select(at => $"channel {at + 1}");
            foreach (var member in members)
            {
                if (!owners.TryAdd(member, group[0]))
                {
                    throw new InvalidInputException(
                        $"The groups '{owners[member]}' and '{group[0]}' overlap: both have {member}. Give it to one `Group`.");
                }
            }
        }
    }
}
