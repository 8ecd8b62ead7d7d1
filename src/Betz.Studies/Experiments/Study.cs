using Betz.Studies.Batches;
using Betz.Studies.Comparisons;

namespace Betz.Studies.Experiments;

/// <summary>Whether a study works on the user's recordings.</summary>
internal enum RecordingUse
{
    None,
    Optional,
    Required,
}

/// <summary>The parts of a request that a study heeds. The command refuses the others.</summary>
[Flags]
internal enum StudyChoices
{
    None = 0,
    Decoders = 1,
    Epochs = 2,
    Task = 4,
    Reaches = 8,
    Groups = 16,

    /// <summary>A saved model may take the place of training.</summary>
    Model = 32,

    /// <summary>The recordings are days of one rig, of which the first few train.</summary>
    Days = 64,
}

/// <summary>An experiment that <c>betz study</c> runs by name.</summary>
internal sealed record Study(string Name, string Summary, RecordingUse Recordings, Func<StudyRequest, Findings> Run)
{
    /// <summary>What <c>--long</c> adds; null for a study that has no longer part.</summary>
    public string? LongPart { get; init; }

    /// <summary>The usual decoders, as <c>--decoders</c> lists them; null for a study that sets up its own.</summary>
    public string? Decoders { get; init; }

    public StudyChoices Choices { get; init; }

    /// <summary>The decoders that were asked for, or else the usual ones, with the user's settings.</summary>
    public List<Contender> Contenders(string? asked, IReadOnlyDictionary<string, string> settings) =>
        (asked ?? Decoders) is { } list ? Contender.Parse(list, settings) : [];

    /// <summary>A Slurm task's share: repeats the study up to one piece, and stores that.</summary>
    public void RunPiece(StudyRequest request, ResultStore store, string key)
    {
        try
        {
            Run(request with { Runner = new(jobs: 1) { Store = store, OnlyKey = key } });
        }
        catch (PieceDoneException)
        {
            return;
        }
        catch (InvalidInputException)
        {
            // The same study met no such fault when it submitted this task.
        }

        throw new InvalidInputException("A recording or the tool changed after this task was submitted. Run the command again.");
    }
}
