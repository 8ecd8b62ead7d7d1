using System.CommandLine;
using Betz.Cli.Output;
using Betz.Formats;
using Betz.Formats.Binning;
using Betz.Formats.Choosing;
using Betz.Formats.Inspection;
using Betz.Models;

namespace Betz.Cli.Wiring;

internal static class DataLoading
{
    /// <summary>Reads a recording as the options say, and else as the model remembers, and tells what was taken.</summary>
    public static LoadedRecording Load(
        this DataOptions data, ParseResult parsed, Terminal terminal, string path, Model? model, TargetUse targets) =>
        data.Read(parsed).Load(terminal, path, model, targets);

    public static LoadedRecording Load(
        this DataSelection given, Terminal terminal, string path, Model? model, TargetUse targets)
    {
        var loaded = Read(given, terminal, path, Remembered(model), targets);
        terminal.WarnOfLevel(model, loaded);
        return loaded;
    }

    public static void WarnOfLevel(this Terminal terminal, Model? model, LoadedRecording loaded)
    {
        if (model is not null && InputLevel.Against(model, loaded.Recording) is { } finding)
        {
            terminal.Warn(finding);
        }
    }

    /// <summary>Reads recordings that are each used alone. They may be one session, prepared in several ways.</summary>
    public static List<LoadedRecording> LoadEach(this DataOptions data, ParseResult parsed, Terminal terminal, string[] paths)
    {
        var loaded = paths.Select(path => data.Load(parsed, terminal, path, model: null, TargetUse.Required)).ToList();
        if (SharedTargets.Among(paths, loaded) is { } finding)
        {
            terminal.Warn(finding);
        }

        return loaded;
    }

    /// <summary>Reads recordings with targets for one model. The first settles what the columns of the others mean.</summary>
    public static List<LoadedRecording> LoadAll(
        this DataSelection given, Terminal terminal, string[] paths, Model? model)
    {
        RequireNoStrayWord(paths);
        var first = given.Load(terminal, paths[0], model, TargetUse.Required);
        var layout = Remembered(model) ?? first.Resolved;
        List<LoadedRecording> all =
            [first, .. paths.Skip(1).Select(path => Read(given, terminal, path, layout, TargetUse.Required))];
        foreach (var (path, later) in paths.Zip(all).Skip(1))
        {
            if (InputLevel.Between(paths[0], first.Recording, path, later.Recording) is { } level)
            {
                terminal.Warn(level);
            }
        }

        return SharedTargets.Among(paths, all) is { } finding ? throw new InvalidInputException(finding) : all;
    }

    /// <summary>Reads days as <c>eval</c> would for the model, or else for one that was trained on the first.</summary>
    public static List<LoadedRecording> LoadDays(this DataSelection given, Terminal terminal, string[] paths, Model? model)
    {
        var layout = Remembered(model);
        var days = EachFile.Run(terminal, paths, (path, own) =>
        {
            var loaded = Read(given, own, path, layout, TargetUse.Required);
            own.WarnOfLevel(model, loaded);
            model?.RequireFit(loaded.Recording, needsTargets: true);
            layout ??= loaded.Resolved;
            return loaded;
        });
        if (SharedTargets.Among(paths, days) is { } finding)
        {
            terminal.Warn(finding);
        }

        return days;
    }

    /// <summary>In '--targets vx vy', the parser takes vy for a further recording.</summary>
    public static void RequireNoStrayWord(string[] paths)
    {
        if (paths.Skip(1).FirstOrDefault(path => !Path.HasExtension(path) && !Path.Exists(path)) is { } word)
        {
            throw new InvalidInputException(
                $"There is no file '{word}'. If it is part of a list, join that with commas and no spaces, " +
                "as in --targets vx,vy.");
        }
    }

    private static DataSelection? Remembered(Model? model) => model is null ? null : DataSelection.FromSettings(model.Selection);

    private static LoadedRecording Read(
        DataSelection given, Terminal terminal, string path, DataSelection? remembered, TargetUse targets)
    {
        var loaded = RecordingFile.Load(path, given, remembered, targets);
        if (targets == TargetUse.Required && loaded.Obstacle is { } obstacle)
        {
            throw new InvalidInputException(obstacle);
        }

        foreach (var note in loaded.Notes.Distinct())
        {
            terminal.Note(note);
        }

        return loaded;
    }
}
