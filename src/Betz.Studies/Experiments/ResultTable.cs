using Betz.Studies.Pages;
using Betz.Studies.Statistics;

namespace Betz.Studies.Experiments;

/// <summary>Text for people, and the number or repeated measurement behind it for programs.</summary>
internal sealed record Cell(string Text, double? Number = null, Sample? Sample = null)
{
    public static implicit operator Cell(string text) => new(text);

    public static implicit operator Cell(int count) => new($"{count}", count);

    public static implicit operator Cell(double number) => new(Readable.Fraction(number), number);

    public static implicit operator Cell(Sample sample) => new(Readable.MeanAndSem(sample), Sample: sample);
}

/// <summary>A table of a study. <paramref name="Key"/> names it in JSON, as the columns' keys do the cells.</summary>
internal sealed record ResultTable(string Key, string Heading, (string Key, string Header)[] Columns, IReadOnlyList<Cell[]> Rows)
    : Finding
{
    public Table AsText() =>
        new([.. Columns.Select(column => column.Header)], Rows.Select(row => Array.ConvertAll(row, cell => cell.Text)));

    public override void AddTo(Page page)
    {
        page.Section(Heading);
        page.Table(AsText());
    }
}
