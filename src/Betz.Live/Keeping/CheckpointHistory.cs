using Betz.Models;

namespace Betz.Live.Keeping;

/// <summary>The models that a rollback can return to. The decoding thread adds to it, and any may list it.</summary>
internal sealed class CheckpointHistory(IEnumerable<KeptModel> earlier, long lastId)
{
    /// <summary>For each of the operator's, the periodic ones and the rest, so that no kind crowds out another.</summary>
    public const int MostOfAGroup = 5;

    private volatile KeptModel[] all = [.. earlier];
    private long lastId = lastId;
    private Model? spare;

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<KeptModel> All => all;

    /// <summary>Where a plain rollback goes.</summary>
    public static KeptModel Choose(IReadOnlyList<KeptModel> among) =>
        among.LastOrDefault(kept => kept.Kind == CheckpointKind.Operator) ?? among.Last(kept => kept.IsTrusted);

    /// <summary>Uses the spare model's memory, unless a reload has brought another kind.</summary>
    public static Model Copy(Model model, Model? spare)
    {
        var copy = spare is not null && spare.IsCopyOf(model) ? spare : model.Clone();
        copy.CopyStateFrom(model);
        copy.Output = model.Output;
        return copy;
    }

    /// <summary>Takes the memory of the next checkpoint while no bin waits for it.</summary>
    public void Reserve(Model like) => spare = spare is not null && spare.IsCopyOf(like) ? spare : like.Blank(like.Spec);

    public KeptModel Add(Model model, CheckpointKind kind, double? error, bool isTrusted)
    {
        var added = new KeptModel(++lastId, DateTime.UtcNow, kind, error, isTrusted, Copy(model, spare));
        List<KeptModel> kept = [.. all, added];
        var group = kept.FindAll(other => GroupOf(other.Kind) == GroupOf(kind));
        spare = null;
        if (group.Count > MostOfAGroup)
        {
            var needed = Needed(kept);
            var dropped = group.First(other => !needed.Contains(other));
            kept.Remove(dropped);

            // The writer may still be reading the operator's.
            spare = kind == CheckpointKind.Operator ? null : dropped.Model;
        }

        all = [.. kept];
        return added;
    }

    private static CheckpointKind GroupOf(CheckpointKind kind) =>
        kind is CheckpointKind.Operator or CheckpointKind.Periodic ? kind : CheckpointKind.Start;

    /// <summary>
    /// The first start, the last good one, and the last good one before the latest trouble: what looks like a recovery may be
    /// a model that has learned the fault.
    /// </summary>
    private static KeptModel?[] Needed(List<KeptModel> kept)
    {
        var automatic = kept.FindAll(other => other.Kind != CheckpointKind.Operator);
        var trouble = automatic.FindLastIndex(other => other is { Kind: CheckpointKind.Periodic, IsTrusted: false });
        var beforeTrouble = automatic.Take(trouble).LastOrDefault(other => other.IsTrusted);
        var troubleItself = automatic.ElementAtOrDefault(trouble);
        return [automatic[0], automatic.FindLast(other => other.IsTrusted), beforeTrouble, troubleItself];
    }
}
