namespace Betz;

/// <summary>A file, setting or value from the user cannot be used. The message gives the cause and the remedy.</summary>
public sealed class InvalidInputException : Exception
{
    /// <summary>Creates the exception from a message that names the cause and the remedy.</summary>
    public InvalidInputException(string message)
        : base(message)
    {
    }

    /// <summary>Creates the exception from a message and the lower-level failure behind it.</summary>
    public InvalidInputException(string message, Exception innerException)
        : base(message, innerException)
    {
    }
}
