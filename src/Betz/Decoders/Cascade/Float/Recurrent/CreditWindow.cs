namespace Betz.Decoders.Cascade.Float.Recurrent;

/// <summary>
/// The order in which the last bins are kept. Slots are filled upward and then downward, so the slot that is due to be filled
/// always holds the latest bin that errors have not yet gone back through. One step back and one forward at every bin thus give
/// each run of bins its backward pass during the next run, at an even cost and with no second buffer.
/// </summary>
/// <param name="clock">One value below twice the number of slots.</param>
/// <param name="marks">One for each slot.</param>
internal readonly struct CreditWindow(int[] clock, byte[] marks)
{
    /// <summary>The bin follows a reset, so its errors go no further back.</summary>
    public const byte Starts = 1;

    /// <summary>The bin had a label.</summary>
    public const byte Taught = 2;

    /// <summary>The slot that was filled last; after <see cref="Turn"/>, the one that is due.</summary>
    public int Slot => clock[0] < marks.Length ? clock[0] : (2 * marks.Length) - 1 - clock[0];

    /// <summary>Whether the slot that is due ends its run, so that no errors come to it from later bins.</summary>
    public bool IsAtEndOfRun => clock[0] % marks.Length == 0;

    public ref byte Marks => ref marks[Slot];

    public void Turn() => clock[0] = (clock[0] + 1) % (2 * marks.Length);
}
