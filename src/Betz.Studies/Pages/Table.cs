namespace Betz.Studies.Pages;

/// <summary>Rows of plain text, for a page or a terminal. The first column names the row.</summary>
internal sealed record Table(string[] Headers, IEnumerable<string[]> Rows);
