using Betz.Evaluation;
using Betz.Live.Keeping;
using Betz.Live.Watching;
using Betz.Models;
using Betz.Running;
using Betz.Settings;
using Betz.Signals;

namespace Betz.Live.Loop;

/// <summary>Carries out an operator's controls, between two bins.</summary>
internal sealed class Controls(Runner runner, Board board, CheckpointKeeper checkpoints, Func<Model>? reopen)
{
    private const string ChannelsKey = "channels";

    /// <summary>The keys that a control may take beside its name.</summary>
    public static readonly string[] ArgumentKeys = [.. OutputStage.Keys, ChannelsKey];

    /// <summary>Does the slow part of a control on the thread that brought it.</summary>
    public void Prepare(Exchange message)
    {
        if (message.Control == Control.Reload)
        {
            Attempt(message, () => message.Successor = runner.Successor(Reopen()));
        }
    }

    public void Obey(Exchange message) => Attempt(message, () => Carry(message));

    public void TakeCheckpoint()
    {
        runner.RequireSound();
        checkpoints.Take(runner.Model);
    }

    private static void Attempt(Exchange message, Action act)
    {
        try
        {
            act();
        }
        catch (InvalidInputException refusal)
        {
            message.Error = OptionNames.AsFlags(refusal.Message);
        }
    }

    private Model Reopen() => reopen?.Invoke() ?? throw new InvalidInputException("This model has no file to reload.");

    private void Carry(Exchange message)
    {
        switch (message.Control)
        {
            case Control.Freeze or Control.Resume:
                Freeze(message.Control == Control.Freeze);
                break;
            case Control.Checkpoint:
                TakeCheckpoint();
                break;
            case Control.Rollback:
                RollBack();
                break;
            case Control.Reset:
                runner.Restart();
                break;
            case Control.Reload:
                Reload(message.Successor!);
                break;
            case Control.Output:
                Shape(message.Arguments);
                break;
            case Control.Mask or Control.Unmask:
                Mask(message.Arguments.GetValueOrDefault(ChannelsKey), message.Control == Control.Mask);
                break;
        }
    }

    private void Freeze(bool frozen)
    {
        if (runner.Policy.Adaptation != Adaptation.None)
        {
            runner.Frozen = frozen;
            Say(frozen ? "Learning is frozen" : "Learning goes on");
        }
        else if (!frozen)
        {
            throw new InvalidInputException("There is no learning to resume. Start the server with --adapt.");
        }
    }

    private void RollBack()
    {
        var earlier = checkpoints.Last;
        if (earlier.IsCopyOf(runner.Model))
        {
            runner.Restore(earlier);
        }
        else
        {
            var successor = runner.Successor(earlier.Clone());
            successor.Model.Output = runner.Model.Output;
            runner.Replace(successor);
        }

        board.Counters.Add(Counter.Rollbacks);
        Say("Rolled back to the last checkpoint");
    }

    // The feel that an operator has set outlasts a retraining, unless the new file brings its own.
    private void Reload(Runner successor)
    {
        var model = successor.Model;
        model.Output = model.Output with { Click = null } == OutputStage.Off ? runner.Model.Output : model.Output;
        runner.Replace(successor);
        board.Counters.Add(Counter.Reloads);
        Say($"Reloaded the model ({model.DecoderName})");
    }

    private void Shape(Dictionary<string, string> settings)
    {
        if (!OutputStage.Keys.Any(settings.ContainsKey))
        {
            throw new InvalidInputException($"Give the output stage one or more of {string.Join(", ", OutputStage.Keys)}.");
        }

        var stage = runner.Model.Output = runner.Model.Output.With(settings);
        var changed = stage.ToText().Where(pair => settings.ContainsKey(pair.Key)).Select(pair => $"{pair.Key} {pair.Value}");
        Say($"The output stage has {string.Join(", ", changed)}");
    }

    private void Mask(string? list, bool masked)
    {
        list ??= masked
            ? throw new InvalidInputException("Name the 'channels' to mask, counted from 1, such as [3,17] or \"1-8\".")
            : $"1-{runner.Channels}";
        foreach (var channel in list.Length == 0 ? [] : IndexList.Parse(list, runner.Channels, "'channels'", "a bin"))
        {
            runner.Mask(channel, masked);
        }

        Say($"Channels {list} are {(masked ? "masked" : "in use")}");
    }

    private void Say(string news) => board.Notices.Say($"{news} after {runner.Queue.Begun} bins.");
}
