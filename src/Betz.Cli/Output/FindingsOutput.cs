using System.Text.Json.Nodes;
using Betz.Studies.Experiments;

namespace Betz.Cli.Output;

/// <summary>A study's findings as terminal text and as JSON.</summary>
internal static class FindingsOutput
{
    public static void Print(Terminal terminal, Findings findings)
    {
        foreach (var item in findings.Items)
        {
            switch (item)
            {
                case ResultTable table:
                    terminal.Line($"\n{table.Heading}");
                    terminal.Table(table.AsText());
                    break;
                case Remark { IsWarning: true } warning:
                    terminal.Warn(warning.Text);
                    break;
                case Remark note:
                    terminal.Line(note.Text);
                    break;
            }
        }
    }

    public static JsonObject Tables(Findings findings) =>
        new(findings.Items.OfType<ResultTable>().Select(table => KeyValuePair.Create(table.Key, (JsonNode?)Describe(table))));

    private static JsonArray Describe(ResultTable table) => Json.List(table.Rows, row =>
    {
        var json = new JsonObject();
        foreach (var ((key, _), cell) in table.Columns.Zip(row))
        {
            json[key] = (cell.Sample?.Mean ?? cell.Number) is { } number ? Json.Number(number) : cell.Text;
            if (cell.Sample is { } sample)
            {
                json[$"{key}_sem"] = Json.Number(sample.Sem);
                json[$"{key}_values"] = Json.List(sample.Values, Json.Number);
            }
        }

        return json;
    });
}
