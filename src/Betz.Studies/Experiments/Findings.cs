using Betz.Studies.Charts;
using Betz.Studies.Pages;

namespace Betz.Studies.Experiments;

/// <summary>One thing that a study has to show.</summary>
internal abstract record Finding
{
    public abstract void AddTo(Page page);
}

internal sealed record Remark(string Text, bool IsWarning = false) : Finding
{
    public override void AddTo(Page page) => (IsWarning ? page.Warning : (Action<string>)page.Note)(Text);
}

/// <summary>Charts under one heading. Only the report shows them.</summary>
internal sealed record Figure(string Heading, string Caption, IReadOnlyList<Chart> Panels) : Finding
{
    public override void AddTo(Page page) => page.Figure(Heading, Caption, Panels);
}

/// <summary>All that a study found, in reading order. The terminal's text, the JSON and the report are made from this.</summary>
internal sealed class Findings(string title)
{
    private readonly List<Finding> items = [];

    public IReadOnlyList<Finding> Items => items;

    public void Table(string key, string heading, (string Key, string Header)[] columns, IEnumerable<Cell[]> rows) =>
        items.Add(new ResultTable(key, heading, columns, [.. rows]));

    public void Figure(string heading, string caption, params IReadOnlyList<Chart> panels) =>
        items.Add(new Figure(heading, caption, panels));

    public void Note(string text) => items.Add(new Remark(text));

    public void Warning(string text) => items.Add(new Remark(text, IsWarning: true));

    public Page ToPage(string subtitle, IEnumerable<string> arguments)
    {
        var page = new Page(title, subtitle);
        items.ForEach(item => item.AddTo(page));
        page.Command(arguments);
        return page;
    }
}
