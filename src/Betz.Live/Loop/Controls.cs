using System.Globalization;
using Betz.Evaluation;
using Betz.Live.Keeping;
using Betz.Live.Watching;
using Betz.Models;
using Betz.Running;
using Betz.Settings;
using Betz.Signals;
using Betz.Training;

namespace Betz.Live.Loop;

/// <summary>Carries out an operator's controls, between two bins.</summary>
internal sealed class Controls(Runner runner, Board board, CheckpointKeeper checkpoints, LiveOptions options)
{
    private const string ChannelsKey = "channels", DurationKey = "duration", FinishKey = "finish", ToKey = "to", ModeKey = "mode";

    private Offer? offer;

    /// <summary>The latest calibration block. Any thread may read it.</summary>
    public Recalibration? Recalibration { get; private set; }

    /// <summary>Whether a recalibration's better copy waits for <see cref="TakeOffer"/>.</summary>
    public bool HasOffer => Volatile.Read(ref offer) is not null;

    /// <summary>The keys that a control takes beside its name.</summary>
    public static string[] ArgumentsOf(Control control) => control switch
    {
        Control.Output => OutputStage.Keys,
        Control.Mask or Control.Unmask => [ChannelsKey],
        Control.Recalibrate => [DurationKey, FinishKey],
        Control.Rollback => [ToKey],
        Control.Guard => [ModeKey],
        _ => [],
    };

    /// <summary>Checks a control's arguments and does its slow part, on the thread that brought it.</summary>
    public void Prepare(Exchange message) => Attempt(message, () =>
    {
        var known = ArgumentsOf(message.Control);

        // A rollback passes the rig's own keys through, as the controls without arguments do.
        var isStrict = known.Length > 0 && message.Control != Control.Rollback;
        if (isStrict && message.Arguments.Keys.Except(known).FirstOrDefault() is { } unknown)
        {
            throw new InvalidInputException($"This control has no argument '{unknown}'. It takes {string.Join(", ", known)}.");
        }

        if (message.Control == Control.Reload)
        {
            message.Successor = runner.Successor(Reopen());
        }
        else if (message.Control == Control.Recalibrate && !message.Arguments.ContainsKey(FinishKey))
        {
            var duration = Duration.Parse(message.Arguments.GetValueOrDefault(DurationKey, "3min"), $"'{DurationKey}'");
            message.Recalibration = new Recalibration(runner, duration) { Deliver = Receive };
        }
    });

    public void Obey(Exchange message) => Attempt(message, () => Carry(message));

    /// <summary>Swaps in a recalibration's copy. The runner would too, but with no chance to keep the old model.</summary>
    public void TakeOffer()
    {
        if (Interlocked.Exchange(ref offer, null) is { } taken && taken.Era == runner.Era)
        {
            SwapIn(taken.Model);
        }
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

    private bool Receive(Model copy, long era)
    {
        Volatile.Write(ref offer, new Offer(copy, era));
        return era == runner.Era;
    }

    private void SwapIn(Model copy)
    {
        var before = checkpoints.Swap(CheckpointKind.Recalibration, () => runner.Restore(copy));
        board.Notices.Say($"The model from before the recalibration is checkpoint {before.Id}.");
    }

    private Model Reopen() =>
        options.Reopen?.Invoke() ?? throw new InvalidInputException("This model has no file to reload.");

    private void Carry(Exchange message)
    {
        switch (message.Control)
        {
            case Control.Freeze or Control.Resume:
                Freeze(message.Control == Control.Freeze);
                break;
            case Control.Checkpoint:
                TakeCheckpoint(message);
                break;
            case Control.Rollback:
                RollBack(Find(message.Arguments.GetValueOrDefault(ToKey)));
                break;
            case Control.Accept:
                Accept();
                break;
            case Control.Guard:
                SetGuard(message.Arguments.GetValueOrDefault(ModeKey));
                break;
            case Control.Reset:
                runner.Restart();
                break;
            case Control.Reload:
                Reload(message.Successor!);
                break;
            case Control.Recalibrate:
                Recalibrate(message.Recalibration);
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
            checkpoints.CatchUp();
            Say(frozen ? "Learning is frozen" : "Learning goes on");
        }
        else if (!frozen)
        {
            throw new InvalidInputException("There is no learning to resume. Start the server with --adapt.");
        }
    }

    private void Accept()
    {
        if (!runner.Accept())
        {
            throw new InvalidInputException("The guard doubts nothing that can be accepted.");
        }

        Say("The operator has accepted the change");
    }

    private void SetGuard(string? mode)
    {
        runner.Guard = Names<Guard>.Find(mode)
            ?? throw new InvalidInputException($"Give '{ModeKey}' one of {string.Join(", ", Names<Guard>.All)}.");
        Say($"The guard is set to '{mode}'");
    }

    private void TakeCheckpoint(Exchange message)
    {
        message.CheckpointId = checkpoints.TakeForOperator().Id;
        message.Saved = checkpoints.Failure is null ? options.CheckpointPath : null;
    }

    private KeptModel Find(string? id)
    {
        var history = checkpoints.History;
        if (id is null or "none")
        {
            return CheckpointHistory.Choose(history);
        }

        var ids = history.Select(kept => kept.Id.ToString(CultureInfo.InvariantCulture)).ToList();
        return history.ElementAtOrDefault(ids.IndexOf(id)) ?? throw new InvalidInputException(
            $"There is no checkpoint '{id}'. Give '{ToKey}' one of {string.Join(", ", ids)}, or leave it out.");
    }

    private void RollBack(KeptModel kept)
    {
        var earlier = kept.Model;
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

        checkpoints.BeginAgain();
        board.Counters.Add(Counter.Rollbacks);
        var kind = kept.Kind.ToString().ToLowerInvariant();
        Say($"Rolled back to checkpoint {kept.Id} ({kind}, {kept.Time:HH:mm:ss} UTC)");
    }

    // The feel that an operator has set outlasts a retraining: the new file's stage only fills in what is off.
    private void Reload(Runner successor)
    {
        var model = successor.Model;
        model.Output = model.Output.With(runner.Model.Output.Changes().ToDictionary());
        checkpoints.Swap(CheckpointKind.Reload, () => runner.Replace(successor));
        board.Counters.Add(Counter.Reloads);
        var stage = model.Output.Changes().Select(pair => $", {pair.Key} {pair.Value}");
        Say($"Reloaded the model ({model.DecoderName}{string.Concat(stage)})");
    }

    private void Recalibrate(Recalibration? block)
    {
        if (block is null)
        {
            (Recalibration is { State: "collecting" } ? Recalibration : throw new InvalidInputException(
                "No calibration block is collecting bins. Begin one without 'finish'.")).Finish();
            return;
        }

        if (Recalibration is { Outcome.IsCompleted: false })
        {
            throw new InvalidInputException("A calibration block is under way. Wait for it, or end it with 'finish'.");
        }

        block.Begin();
        Recalibration = block;
        Say("Recalibration collects the labelled bins");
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

    private sealed record Offer(Model Model, long Era);
}
