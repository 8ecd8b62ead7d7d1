using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Layouts;

/// <summary>A narrow table whose first row is 0, 1: data, or the header that pandas writes over unnamed columns.</summary>
internal sealed class NumberedColumns : ILayout
{
    /// <summary>The table without that row, if it is the one row too many for so many samples.</summary>
    public static DataFile Fit(DataFile file, int samples)
    {
        if (!file.MayLackHeader || samples == 0 || file.Variables[0].Count != samples + 1L)
        {
            return file;
        }

        file.Notes.RemoveAll(note => note == Doubt(file));
        return file.Presenting(column => column is NumericVariable numbers ? WithoutFirst(numbers, samples) : column);
    }

    public DataFile? Present(DataFile file)
    {
        if (file is not { MayLackHeader: true, Variables.Count: > 1 })
        {
            return null;
        }

        file.Notes.Add(Doubt(file));
        return file;
    }

    private static string Doubt(DataFile file) => Remark.Warning(
        $"The first row of '{file.Path}' counts up from 0, as the header that pandas writes does, but is read as data. " +
        "If it is a header, remove it or name the columns.");

    private static NumericVariable WithoutFirst(NumericVariable column, int samples) => column with
    {
        Shape = [samples],
        Values = new(new ComputedArray(samples, 1, (row, _) => column.Values.Value[row + 1, 0])),
    };
}
