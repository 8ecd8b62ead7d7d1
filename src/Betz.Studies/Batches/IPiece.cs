namespace Betz.Studies.Batches;

/// <summary>What a piece gave, as data that JSON keeps whole.</summary>
internal interface IResult
{
    /// <summary>Why the piece has nothing to show; null when it has. A failed piece is tried again in the next run.</summary>
    string? Failure { get; }
}

/// <summary>Work that depends on no other in its batch, so that any thread or any node can do it.</summary>
internal interface IPiece<out T>
    where T : class, IResult
{
    /// <summary>From <see cref="PieceKey"/>. It changes with anything that could change the result.</summary>
    string Key { get; }

    /// <summary>One line from which the command of a Slurm task knows this piece.</summary>
    string Ticket { get; }

    T Run();

    T Failed(string reason);
}
