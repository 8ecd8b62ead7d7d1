namespace Betz.Models;

internal static class Lengths
{
    public static void Require(int given, int expected, string what)
    {
        if (given != expected)
        {
            throw new InvalidInputException($"The model has {expected} {what} a bin, but was given {given}.");
        }
    }
}
