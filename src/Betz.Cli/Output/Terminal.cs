using System.Collections.Concurrent;
using Betz.Settings;
using Spectre.Console;

namespace Betz.Cli.Output;

/// <summary>Tells a progress bar how much of the work is done, from 0 to 1, and what to say beside it.</summary>
internal delegate void ProgressReport(double share, string status);

/// <summary>Talks to people: results on standard output unless <c>--json</c> has it, all else on standard error.</summary>
internal sealed class Terminal(Streams streams, bool json, IReadOnlyList<string> arguments)
{
    public Streams Streams => streams;

    public IEnumerable<string> Warnings => Warned.Distinct();

    public bool IsJson => json;

    /// <summary>The words of the command line, after the tool's name.</summary>
    public IReadOnlyList<string> Arguments => arguments;

    private ConcurrentQueue<string> Warned { get; init; } = new();

    private string Prefix { get; init; } = "";

    /// <summary>
    /// Spells options as flags, and disarms the control characters in a name from a file, which could otherwise
    /// command the terminal.
    /// </summary>
    public static string Printable(string text) =>
        string.Concat(OptionNames.AsFlags(text).Select(c => char.IsControl(c) && c != '\n' ? '?' : c));

    /// <summary>The same terminal, with each note and warning headed by what it is about.</summary>
    public Terminal About(string subject) => new(streams, json, arguments) { Warned = Warned, Prefix = $"{subject}: " };

    public void Line(string text = "")
    {
        if (!json)
        {
            streams.Output.WriteLine(Printable(text));
        }
    }

    public void Note(string text)
    {
        var warning = Remark.WarningIn(text);
        if (warning is not null)
        {
            Warned.Enqueue(OptionNames.AsFlags(Prefix + warning));
        }

        streams.Error.WriteLine(Printable(warning is null ? Prefix + text : Remark.Warning(Prefix + warning)));
    }

    public void Warn(string text) => Note(Remark.Warning(text));

    public void Table(Studies.Pages.Table table) => Table(table.Headers, table.Rows);

    /// <summary>Prints a table of plain text. Columns that hold only numbers are set flush right.</summary>
    public void Table(string[] headers, IEnumerable<string[]> rows)
    {
        if (json)
        {
            return;
        }

        var cells = rows.ToList();
        var table = new Table { Border = TableBorder.Rounded, BorderStyle = new Style(Color.Grey) };
        for (var column = 0; column < headers.Length; column++)
        {
            var header = new TableColumn(new Text(Printable(headers[column]), new Style(decoration: Decoration.Bold)));
            var isNumeric = cells.All(row => row[column] is "" or "-" || double.TryParse(row[column], out _));
            table.AddColumn(isNumeric ? header.RightAligned() : header);
        }

        cells.ForEach(row => table.AddRow(row.Select(cell => new Text(Printable(cell)))));
        ConsoleOn(streams.Output, streams.OutputIsTerminal).Write(table);
    }

    /// <summary>Runs work under a progress bar on a terminal. Elsewhere each new status is a line, as suits a log.</summary>
    public T WithProgress<T>(string title, Func<ProgressReport, T> work)
    {
        if (!streams.ErrorIsTerminal)
        {
            var last = "";
            return work((_, status) =>
            {
                if (Interlocked.Exchange(ref last, status) != status)
                {
                    Note(status);
                }
            });
        }

        return ConsoleOn(streams.Error, isTerminal: true).Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 24 }, new ElapsedTimeColumn(), new TaskDescriptionColumn())
            .Start(context =>
            {
                // Ctrl-C ends the process where it stands, and must not leave the shell without a cursor.
                streams.Error.Write("\e[?25h");
                var task = context.AddTask(Markup.Escape(Printable(title)), maxValue: 1);
                return work((share, status) => (task.Value, task.Description) = (share, Markup.Escape(Printable(status))));
            });
    }

    private static IAnsiConsole ConsoleOn(TextWriter writer, bool isTerminal)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isTerminal ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = isTerminal ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Interactive = isTerminal ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (!isTerminal || console.Profile.Width < 20)
        {
            console.Profile.Width = 160;
        }

        return console;
    }
}
