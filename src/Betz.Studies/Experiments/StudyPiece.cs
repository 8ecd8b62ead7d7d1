using Betz.Studies.Batches;

namespace Betz.Studies.Experiments;

/// <summary>A value of any kind, or why there is none.</summary>
internal sealed record Attempt<T>(T? Value, string? Failure = null) : IResult;

/// <summary>One case of a study with one seed. A Slurm task finds it by running the same study until it meets the key.</summary>
internal sealed class StudyPiece<T>(string key, Func<T> work) : IPiece<Attempt<T>>
{
    public string Key => key;

    public string Ticket => key;

    public Attempt<T> Run()
    {
        try
        {
            // Every run goes through JSON, so that none can differ from a resumed one.
            var value = ResultStore.AsStored(work());
            return new(value, (value as IResult)?.Failure);
        }
        catch (InvalidInputException error)
        {
            return Failed(error.Message);
        }
    }

    public Attempt<T> Failed(string reason) => new(default, reason);
}
